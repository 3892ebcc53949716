using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace Afp.Server;

/// <summary>Loads the server's certificate.</summary>
internal static class Certificates
{
    public const string PasswordVariable = "AFP_CERTIFICATE_PASSWORD";

    public static Action<HttpsConnectionAdapterOptions> Load(string path, string? keyPath)
    {
        try
        {
            bool isPem = File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal);
            X509Certificate2Collection chain = [];
            if (isPem)
            {
                chain.ImportFromPemFile(path);
            }

            // Windows cannot serve from the in-memory key that a PEM file gives, so it goes through PKCS #12.
            X509Certificate2 certificate = isPem
                ? X509CertificateLoader.LoadPkcs12(X509Certificate2.CreateFromPemFile(path, keyPath).Export(X509ContentType.Pkcs12), null)
                : X509CertificateLoader.LoadPkcs12FromFile(path, Environment.GetEnvironmentVariable(PasswordVariable));
            return certificate.HasPrivateKey ? https => (https.ServerCertificate, https.ServerCertificateChain) = (certificate, chain) : throw new CryptographicException();
        }
        catch (Exception failure) when (failure is CryptographicException or IOException or ArgumentException)
        {
            throw new InvalidDataException($"{path}: not a certificate with its private key; give a .pfx file, or a PEM file and --certificate-key", failure);
        }
    }
}
