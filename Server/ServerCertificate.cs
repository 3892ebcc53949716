using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Afp.Common;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Afp.Server;

/// <summary>The server's certificate with its private key, and the certificates that vouch for it.</summary>
internal sealed record ServerCertificate(X509Certificate2 Certificate, X509Certificate2Collection Chain)
{
    public const string PasswordVariable = "AFP_CERTIFICATE_PASSWORD";

    private const string Advice = "give a .pfx file, or a PEM file and --certificate-key";

    public static ServerCertificate Load(string path, string? keyPath)
    {
        ServerCertificate loaded;
        try
        {
            bool isPem = File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal);
            loaded = isPem ? LoadPem(path, keyPath) : LoadPkcs12(path);
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or ArgumentException)
        {
            throw new UsageException($"{path}: not a certificate with its private key; {Advice}", failure);
        }

        if (!loaded.Certificate.HasPrivateKey)
        {
            throw new UsageException($"{path}: the certificate has no private key; {Advice}");
        }

        return loaded;
    }

    public void ApplyTo(HttpsConnectionAdapterOptions https)
    {
        https.ServerCertificate = Certificate;
        https.ServerCertificateChain = Chain;
    }

    private static ServerCertificate LoadPem(string path, string? keyPath)
    {
        X509Certificate2Collection chain = [];
        chain.ImportFromPemFile(path);

        // Windows cannot serve from the in-memory key that a PEM file gives, so it goes through PKCS #12.
        using X509Certificate2 inMemory = X509Certificate2.CreateFromPemFile(path, keyPath);
        return new ServerCertificate(X509CertificateLoader.LoadPkcs12(inMemory.Export(X509ContentType.Pkcs12), null), chain);
    }

    private static ServerCertificate LoadPkcs12(string path) =>
        new(X509CertificateLoader.LoadPkcs12FromFile(path, Environment.GetEnvironmentVariable(PasswordVariable)), []);
}
