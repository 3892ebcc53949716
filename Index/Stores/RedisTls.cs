using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Afp.Storage.Stores;

/// <summary>The private authorities that a Redis server may have its certificate from, and the certificate that afp shows it.</summary>
internal sealed record RedisTls(X509Certificate2Collection Authorities, KeyedCertificate? Own)
{
    private const string ServerUse = "1.3.6.1.5.5.7.3.1";

    public static RedisTls Load(string display, string? authoritiesPath, string? certificatePath, string? keyPath)
    {
        X509Certificate2Collection authorities = authoritiesPath is null ? [] : KeyedCertificate.LoadPublic(authoritiesPath);
        if (authoritiesPath is not null && authorities.Count == 0)
        {
            throw new CatalogException(display, $"{authoritiesPath} is not a readable certificate");
        }

        KeyedCertificate? own = certificatePath is null ? null : KeyedCertificate.Load(certificatePath, keyPath);
        if (own is null && (certificatePath ?? keyPath) is { } path)
        {
            throw new CatalogException(display, $"{path} is not a certificate with its private key; give cert=FILE.pfx, or cert=FILE.pem&key=FILE");
        }

        return new RedisTls(authorities, own);
    }

    public SslClientAuthenticationOptions OptionsFor(string host) => new()
    {
        TargetHost = host,
        CertificateRevocationCheckMode = Authorities.Count > 0 ? X509RevocationMode.NoCheck : X509RevocationMode.Online,
        ClientCertificateContext = Own is null ? null : SslStreamCertificateContext.Create(Own.Certificate, Own.Chain, offline: true),
        RemoteCertificateValidationCallback = IsTrusted,
    };

    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? shown, SslPolicyErrors errors)
    {
        if (errors != SslPolicyErrors.RemoteCertificateChainErrors || certificate is not X509Certificate2 server || shown is null)
        {
            return errors == SslPolicyErrors.None;
        }

        // An authority in the file is trusted even if it is not a root.
        using var chain = new X509Chain();
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.VerificationFlags = X509VerificationFlags.AllowUnknownCertificateAuthority;
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(ServerUse));
        chain.ChainPolicy.ExtraStore.AddRange(Authorities);
        chain.ChainPolicy.ExtraStore.AddRange(shown.ChainPolicy.ExtraStore);
        return chain.Build(server) && chain.ChainElements.Any(link => Authorities.Any(authority => authority.RawDataMemory.Span.SequenceEqual(link.Certificate.RawDataMemory.Span)));
    }
}
