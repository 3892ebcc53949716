using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Afp.UserInput;

/// <summary>A certificate with its private key, and the certificates that vouch for it.</summary>
public sealed record KeyedCertificate(X509Certificate2 Certificate, X509Certificate2Collection Chain)
{
    public const string PasswordVariable = "AFP_CERTIFICATE_PASSWORD";

    /// <summary>From a .pfx file, or a PEM file whose key may be in another. Null if there is no such certificate there.</summary>
    public static KeyedCertificate? Load(string path, string? keyPath)
    {
        try
        {
            return IsPem(path) ? LoadPem(path, keyPath) : LoadPkcs12(path);
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            return null;
        }
    }

    /// <summary>All that a PEM file holds, or the one of a DER file. Empty if it cannot be read.</summary>
    public static X509Certificate2Collection LoadPublic(string path)
    {
        try
        {
            return IsPem(path) ? AllInPem(path) : [X509CertificateLoader.LoadCertificateFromFile(path)];
        }
        catch (Exception failure) when (IsUnreadable(failure))
        {
            return [];
        }
    }

    private static bool IsUnreadable(Exception failure) => failure is CryptographicException or IOException or ArgumentException or UnauthorizedAccessException;

    private static bool IsPem(string path) => File.ReadAllText(path).Contains("-----BEGIN", StringComparison.Ordinal);

    private static X509Certificate2Collection AllInPem(string path)
    {
        X509Certificate2Collection all = [];
        all.ImportFromPemFile(path);
        return all;
    }

    private static KeyedCertificate LoadPem(string path, string? keyPath)
    {
        // Windows cannot use the in-memory key that a PEM file gives, so it goes through PKCS #12.
        using X509Certificate2 inMemory = X509Certificate2.CreateFromPemFile(path, keyPath);
        return new KeyedCertificate(X509CertificateLoader.LoadPkcs12(inMemory.Export(X509ContentType.Pkcs12), null), AllInPem(path));
    }

    private static KeyedCertificate? LoadPkcs12(string path)
    {
        X509Certificate2Collection all = X509CertificateLoader.LoadPkcs12CollectionFromFile(path, Environment.GetEnvironmentVariable(PasswordVariable));
        return all.FirstOrDefault(certificate => certificate.HasPrivateKey) is { } own ? new KeyedCertificate(own, all) : null;
    }
}
