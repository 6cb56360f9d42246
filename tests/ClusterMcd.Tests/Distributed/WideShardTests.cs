using System.Numerics.Tensors;
using System.Text.Json;
using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

public sealed class WideShardTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    private Sandbox Box => farm.Box;

    public void Dispose() => farm.Dispose();

    [Theory]
    [InlineData("kmeans")]
    [InlineData("cosine")]
    public void Wide_float_rows_descend_on_shortlists(string objective)
    {
        double[][] rows = ML.MLData.Rounded(Blobs(48_000, 128, 30, 0.5, out _));
        Box.Write("all.npy", Cli.NpyTests.Floats(rows));
        Box.Write("1.npy", Cli.NpyTests.Floats(rows[..40_000]));
        Box.Write("2.npy", Cli.NpyTests.Floats(rows[40_000..]));
        string flags = $"-k 40 --objective {objective} --json";
        JsonElement sharded = Box.Run($"fit --workers {farm.Start("1.npy 2.npy").Address} {flags} --model model.json").Json;
        double[][] centers = sharded.Get<double[][]>("centers");
        Objective meant = objective == "cosine" ? Objective.Cosine : Objective.KMeans;
        Assert.Equal("stationary", sharded.Text("status"));
        Verify.Close(rows.Sum(row => RowCost(meant, row, Nearest(meant, row, centers))), sharded.Number("cost"));
        Assert.InRange(sharded.Number("cost") / Box.Run($"fit all.npy {flags}").Json.Number("cost"), 0.995, 1.005);
        Assert.Contains("\"arrayColumns\": 128", File.ReadAllText(Box["model.json"]));

        // Stationary: no step of Lloyd's algorithm is left.
        ClusteringOptions lloyd = new()
        {
            Clusters = 40,
            Objective = meant,
            Algorithm = Algorithm.Lloyd,
            InitialCenters = centers,
        };
        Verify.Close(sharded.Number("cost"), Clusterer.Fit(rows, lloyd).Cost);
    }

    [Fact]
    public void Messages_may_be_of_any_size()
    {
        // The rows are more than Orleans's 100 MiB for one message, and the centers are more than one piece.
        double[][] rows = Blobs(9_000, 1536, 8, 1, out _);
        using (FileStream file = File.Create(Box["1.npy"]))
            ClusterMcd.Tables.Arrays.NpyWriter.Write(file, rows);
        string flags = "-k 400 --effort fast --scale standard --max-iterations 1 --json";
        JsonElement sharded = Box.Run($"fit --workers {farm.Start("1.npy").Address} {flags}").Json;
        Assert.Equal(9_000, sharded.Get<int[]>("sizes").Sum());
        Verify.Close(Box.Run($"fit 1.npy {flags}").Json.Number("cost"), sharded.Number("cost"), 1e-3);
    }

    /// <summary>Returns a row's nearest center. The plain cost is too slow to try them all.</summary>
    private static double[] Nearest(Objective objective, double[] row, double[][] centers) =>
        objective == Objective.Cosine
            ? centers.MaxBy(center => TensorPrimitives.CosineSimilarity<double>(row, center))!
            : centers.MinBy(center => TensorPrimitives.Distance<double>(row, center))!;
}
