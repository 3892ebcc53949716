using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Afp.Server;

/// <summary>Adds to the OpenAPI document what the routes' signatures cannot say.</summary>
internal static class ApiDescription
{
    public static void Configure(OpenApiOptions options) => options.AddDocumentTransformer((document, _, _) =>
    {
        document.Info = new() { Title = "afp", Version = "1", Description = "Names the music in a recording. Errors are problem details (RFC 9457)." };
        document.Servers = [];
        document.AddComponent("token", new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer", Description = "Needed if the server has a token." });
        document.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }, []];
        foreach (IOpenApiPathItem path in document.Paths.Values)
        {
            if (path.Operations?.GetValueOrDefault(HttpMethod.Post) is { } upload)
            {
                var file = new OpenApiMediaType { Schema = new OpenApiSchema { Type = JsonSchemaType.String, Format = "binary" } };
                upload.RequestBody = new OpenApiRequestBody
                {
                    Required = true,
                    Description = "An audio or video file, in any format that afp reads.",
                    Content = new Dictionary<string, OpenApiMediaType> { ["application/octet-stream"] = file },
                };
            }
        }

        return Task.CompletedTask;
    });
}
