using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ClusterMcd.Tables;
using Orleans.Connections.Security;

namespace ClusterMcd.Distributed;

/// <summary>
/// Both ends show a certificate, and each accepts only one that the given authority signed. The system's roots play no part.
/// </summary>
public sealed class MutualTls
{
    private readonly X509Certificate2 certificate;
    private readonly X509Certificate2Collection intermediates = [];
    private readonly X509Certificate2Collection authorities = [];

    /// <summary>All three are PEM files. The certificate's file may also hold its key, and intermediate certificates.</summary>
    public MutualTls(string certificatePath, string? keyPath, string authorityPath)
    {
        try
        {
            // Windows can use a key for TLS only after this round trip.
            using X509Certificate2 pem = X509Certificate2.CreateFromPemFile(certificatePath, keyPath);
            certificate = X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
            intermediates.ImportFromPemFile(certificatePath);
            intermediates.RemoveAt(0);
            authorities.ImportFromPemFile(authorityPath);
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException or IOException)
        {
            throw new DataException(
                $"Cannot load the certificate {certificatePath}, its key or the authority {authorityPath}, which must be PEM "
                    + $"files: {error.Message}",
                error
            );
        }

        if (!IsTrusted(certificate, intermediates))
            throw new DataException(
                $"The certificate {certificatePath} has expired, or was not signed by the authority in {authorityPath}."
            );
    }

    internal void Configure(TlsOptions options)
    {
        options.LocalCertificate = certificate;
        options.ClientCertificateMode = options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (remote, sent, _) => IsTrusted(remote, sent?.ChainPolicy.ExtraStore ?? []);

        // The other side may not have our intermediates, so they are sent along.
        var chain = SslStreamCertificateContext.Create(certificate, [.. intermediates, .. authorities], offline: true);
        options.OnAuthenticateAsServer = (_, server) =>
        {
            var settings = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            settings.ServerCertificateSelectionCallback = null;
            settings.ServerCertificateContext = chain;
        };
        options.OnAuthenticateAsClient = (_, client) =>
        {
            var settings = (SslClientAuthenticationOptions)client.SslClientAuthenticationOptions;
            settings.TargetHost = "clustermcd";
            settings.LocalCertificateSelectionCallback = null;
            settings.ClientCertificateContext = chain;
        };
    }

    private bool IsTrusted(X509Certificate2? candidate, X509Certificate2Collection between)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(authorities);
        chain.ChainPolicy.ExtraStore.AddRange(between);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return candidate is not null && chain.Build(candidate);
    }
}
