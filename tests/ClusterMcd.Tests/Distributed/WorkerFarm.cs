using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ClusterMcd.Tests.Distributed;

/// <summary>Real worker processes on loopback.</summary>
internal sealed class WorkerFarm : IDisposable
{
    private readonly List<Child> workers = [];

    public Sandbox Box { get; } = new();

    public static string FreeAddress()
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return $"127.0.0.1:{((IPEndPoint)socket.LocalEndPoint!).Port}";
    }

    public (Child Process, string Address) Start(string line, string? address = null)
    {
        address ??= FreeAddress();
        workers.Add(Box.Start($"worker {line} --threads 1 --listen {address}"));
        workers[^1].WaitFor("Ready");
        return (workers[^1], address);
    }

    /// <summary>Makes an authority and a certificate that it signed, and returns their flags.</summary>
    public string Certificates(string name)
    {
        using ECDsa authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256),
            key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name} authority", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(true, false, 0, true));
        using X509Certificate2 authority = request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-2),
            DateTimeOffset.UtcNow.AddDays(2)
        );
        using X509Certificate2 certificate = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256).Create(
            authority,
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1),
            [1]
        );
        Box.Write($"{name}-ca.pem", authority.ExportCertificatePem());
        Box.Write($"{name}.pem", certificate.ExportCertificatePem());
        Box.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return $"--cert {name}.pem --key {name}.key --ca {name}-ca.pem";
    }

    public void Dispose()
    {
        workers.ForEach(worker => worker.Dispose());
        Box.Dispose();
    }
}
