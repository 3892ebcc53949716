using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.Primitives;

namespace Afp.Server;

/// <summary>Holds a request's query string against the parameters of its route.</summary>
internal static class Parameters
{
    /// <summary>A misspelt filter that was passed over would search everything.</summary>
    public static Task RefuseUnknownAsync(HttpContext context, RequestDelegate next)
    {
        if (context.GetEndpoint() is not RouteEndpoint || !WebServer.IsForApi(context.Request))
        {
            return next(context);
        }

        Dictionary<string, Type> known = OfRoute(context);
        foreach ((string name, StringValues values) in context.Request.Query)
        {
            if (!known.TryGetValue(name, out Type? type))
            {
                throw new UsageException($"unknown parameter '{name}'; this route takes {(known.Count > 0 ? string.Join(", ", known.Keys) : "none")}");
            }

            if (values.Count > 1 && !type.IsArray)
            {
                throw new UsageException($"{name} may be given only once");
            }
        }

        return next(context);
    }

    /// <summary>The code that is generated for a route refuses a parameter of the wrong type with a bare 400. This finds out which it was.</summary>
    public static string DescribeBad(HttpContext context)
    {
        foreach ((string name, Type type) in OfRoute(context))
        {
            string text = context.Request.Query[name].ToString();
            if (text.Length > 0 && UnmetKind(type, text) is { } kind)
            {
                return $"{name} must be {kind}";
            }
        }

        return "the request is not as /openapi/v1.json describes it";
    }

    private static Dictionary<string, Type> OfRoute(HttpContext context)
    {
        var types = new Dictionary<string, Type>(StringComparer.OrdinalIgnoreCase);
        foreach (IParameterBindingMetadata parameter in context.GetEndpoint()?.Metadata.GetOrderedMetadata<IParameterBindingMetadata>() ?? [])
        {
            string name = parameter.ParameterInfo.GetCustomAttribute<FromQueryAttribute>()?.Name ?? parameter.Name;
            Type type = parameter.ParameterInfo.ParameterType;
            bool isText = type.IsValueType || type == typeof(string) || type == typeof(string[]);
            if (isText && !context.Request.RouteValues.ContainsKey(name))
            {
                types[name] = type;
            }
        }

        return types;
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
