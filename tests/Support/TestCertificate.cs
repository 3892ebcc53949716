using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Afp.Tests.Support;

/// <summary>A private authority, and a certificate from it for 127.0.0.1, as PEM files.</summary>
internal sealed record TestCertificate(string Authority, string Certificate, string Key)
{
    public static TestCertificate In(TempFolder folder)
    {
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256), key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var root = new CertificateRequest("CN=afp test authority", authorityKey, HashAlgorithmName.SHA256);
        root.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using X509Certificate2 authority = root.CreateSelfSigned(DateTimeOffset.Now.AddDays(-2), DateTimeOffset.Now.AddDays(2));
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        using X509Certificate2 leaf = request.Create(authority, DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1), [1]);
        return new(folder.Put("ca.pem", authority.ExportCertificatePem()), folder.Put("cert.pem", leaf.ExportCertificatePem()), folder.Put("key.pem", key.ExportPkcs8PrivateKeyPem()));
    }
}
