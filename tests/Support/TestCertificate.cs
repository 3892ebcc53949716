using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Afp.Tests.Support;

/// <summary>A private authority, and a certificate for 127.0.0.1 from its intermediate: as PEM files, and whole as a .pfx file.</summary>
internal sealed record TestCertificate(string Authority, string Certificate, string Key, string Pfx)
{
    public static TestCertificate In(TempFolder folder, string name = "tls")
    {
        using X509Certificate2 root = Issue($"{name} root", issuer: null, isAuthority: true);
        using X509Certificate2 middle = Issue($"{name} intermediate", root, isAuthority: true);
        using X509Certificate2 leaf = Issue("127.0.0.1", middle, isAuthority: false);
        X509Certificate2Collection shown = [leaf, X509CertificateLoader.LoadCertificate(middle.RawData)];
        return new(
            folder.Put($"{name}/ca.pem", root.ExportCertificatePem()),
            folder.Put($"{name}/cert.pem", shown.ExportCertificatePems()),
            folder.Put($"{name}/key.pem", leaf.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()),
            folder.Put($"{name}/all.pfx", shown.Export(X509ContentType.Pkcs12)));
    }

    private static X509Certificate2 Issue(string subject, X509Certificate2 issuer, bool isAuthority)
    {
        using ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={subject}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(isAuthority ? X509BasicConstraintsExtension.CreateForCertificateAuthority() : names.Build());
        return issuer is null
            ? request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-2), DateTimeOffset.Now.AddDays(2))
            : request.Create(issuer, issuer.NotBefore, issuer.NotAfter, [1]).CopyWithPrivateKey(key);
    }
}
