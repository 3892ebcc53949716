using System.Globalization;
using System.Reflection;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc;

namespace Afp.Server;

/// <summary>The code that is generated for a route refuses a parameter of the wrong type with a bare 400. This finds out which it was.</summary>
internal static class BadParameter
{
    public static string Describe(HttpContext context)
    {
        IEnumerable<IParameterBindingMetadata> parameters = context.GetEndpoint()?.Metadata.GetOrderedMetadata<IParameterBindingMetadata>() ?? [];
        foreach (IParameterBindingMetadata parameter in parameters)
        {
            string name = parameter.ParameterInfo.GetCustomAttribute<FromQueryAttribute>()?.Name ?? parameter.Name;
            string text = context.Request.Query[name].ToString();
            if (text.Length > 0 && UnmetKind(parameter.ParameterInfo.ParameterType, text) is { } kind)
            {
                return $"{name} must be {kind}";
            }
        }

        return "the request is not as /openapi/v1.json describes it";
    }

    /// <summary>What the text should have been; null if it is that.</summary>
    private static string? UnmetKind(Type type, string text) => Type.GetTypeCode(Nullable.GetUnderlyingType(type) ?? type) switch
    {
        TypeCode.Int32 when !int.TryParse(text, CultureInfo.InvariantCulture, out _) => "a whole number",
        TypeCode.Double when !double.TryParse(text, CultureInfo.InvariantCulture, out _) => "a number",
        TypeCode.Boolean when !bool.TryParse(text, out _) => "true or false",
        _ => null,
    };
}
