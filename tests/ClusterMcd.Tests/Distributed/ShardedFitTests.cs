using System.Text.Json;
using ClusterMcd.Clustering;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Distributed;

public sealed class ShardedFitTests : IDisposable
{
    private readonly WorkerFarm farm = new();

    private Sandbox Box => farm.Box;

    public void Dispose() => farm.Dispose();

    [Fact]
    public void Uneven_sorted_shards_fit_like_one_machine()
    {
        // Sorted by a column, so that each shard lacks some clusters. The last shard has its columns in another order.
        double[][] rows = [.. Blobs(60_000, 3, 12, 4, out _).OrderBy(row => row[0])];
        double[] weights = [.. rows.Select((_, row) => row % 3 + 0.0)];
        double[][] table = [.. rows.Zip(weights, (row, weight) => (double[])[.. row, weight])];
        Box.Write("all.csv", table, "a,b,c,w");
        Box.Write("1.csv", table[..41_000], "a,b,c,w");
        Box.Write("2.csv", table[41_000..41_300], "a,b,c,w");
        Box.Write("3.csv", table[41_300..].Select(row => row.Reverse().ToArray()), "w,c,b,a");
        Box.Write("fixed.csv", "a,b,c\n1,1,1\n");
        string first = farm.Start("1.csv").Address,
            second = farm.Start($"2.csv 3.csv --join {first}").Address;

        foreach (
            (string flags, Objective objective, double[]? counted, double? reach) in new (string, Objective, double[]?, double?)[]
            {
                ("--exclude w", Objective.KMeans, null, null),
                ("--weight w --fixed fixed.csv --bounds a=-3..3 --outlier-distance 4", Objective.KMeans, weights, 4),
                ("--weight w --objective cosine --fixed fixed.csv", Objective.Cosine, weights, null),
                ("--exclude w --objective weber", Objective.Weber, null, null),
                ("--weight w --objective weber --fixed fixed.csv --bounds a=-3..3 --outlier-distance 4", Objective.Weber, weights, 4),
            }
        )
        {
            JsonElement sharded = Box.Run($"fit --workers {first},{second} -k 12 --json {flags}").Json;
            Assert.Equal(("stationary", 60_000), (sharded.Text("status"), sharded.Number("rows")));
            Verify.Close(Cost(objective, rows, sharded.Get<double[][]>("centers"), counted, reach), sharded.Number("cost"));
            Assert.InRange(
                sharded.Number("cost") / Box.Run($"fit all.csv -k 12 --json {flags}").Json.Number("cost"),
                0.995,
                1.005
            );
        }

        Box.Run($"fit --workers {second} -k 3").Failed(1, first, "left out");

        // Scaling is global, and the model labels each shard where it lies.
        JsonElement scaled = Box.Run(
            $"fit --workers {second},{first} -k 3..5 --exclude w --scale standard --json --model model.json --report report.html"
        ).Json;
        double mean = rows.Average(row => row[0]);
        JsonElement scaling = JsonDocument.Parse(File.ReadAllText(Box["model.json"])).RootElement.GetProperty("scaling");
        Verify.Close(
            [mean, Math.Sqrt(rows.Average(row => (row[0] - mean) * (row[0] - mean)))],
            [scaling.Get<double[]>("offsets")[0], scaling.Get<double[]>("units")[0]]
        );
        var labels = Enumerable
            .Range(1, 3)
            .SelectMany(part => Box.Run($"predict model.json {part}.csv").Lines.Skip(1))
            .CountBy(line => line.Split(',')[4]);
        Assert.Equal(scaled.Get<int[]>("sizes"), labels.OrderBy(label => label.Key).Select(label => label.Value));
        Assert.Contains("<svg", File.ReadAllText(Box["report.html"]));
    }

    [Fact]
    public void Differing_columns_bad_cells_and_absent_workers_are_named()
    {
        Box.Write("1.csv", "x,y\n0,1\n2,3\n");
        Box.Write("2.csv", "x,z\n0,1\n2,3\n4,oops\n");
        string first = farm.Start("1.csv").Address,
            second = farm.Start("2.csv").Address,
            absent = WorkerFarm.FreeAddress();
        Box.Run($"fit --workers {first},{second} -k 2").Failed(1, "columns differ", second);
        Box.Run($"fit --workers {second} -k 2").Failed(1, second, "2.csv, line 4, column 2");
        Box.Run($"fit --workers {first},{absent} -k 2").Failed(1, $"Cannot reach the worker {absent}");
        Box.Run($"fit --workers {first} -k 3").Failed(1, "2 distinct rows");
        Box.Run($"fit --workers {first} --objective kmedians").Failed(2, "does not run on workers", "Choose kmeans, weber or cosine");
        Box.Run($"fit --workers {first} -k 2 --capacity y=..5").Failed(2, "do not go with workers");
        Box.Run($"fit --workers {first} --out out.csv").Failed(2, "predict");
        Box.Run($"worker 1.csv --listen {first}").Failed(1, "Cannot listen");
        Assert.Equal(["1.csv", "2.csv"], Box.Files);
    }

    [Fact]
    public void Each_fit_sees_the_files_as_they_are_now_and_counts_a_copy_once()
    {
        Box.Write("1.csv", "x,y\n0,100\n2,100\n");
        Directory.CreateDirectory(Box["copy"]);
        File.Copy(Box["1.csv"], Box["copy/1.csv"]);
        Box.Write("2.csv", "x,y\n10,100\n14,100\n");
        string first = farm.Start("1.csv 1.csv").Address;
        string workers = $"{first},{farm.Start($"copy/1.csv 2.csv --join {first}").Address}";
        JsonElement once = Box.Run($"fit --workers {workers} -k 2 --json").Json;
        Assert.Equal((4, 10), (once.Number("rows"), once.Number("cost")));

        // Replaced by another file, with its columns swapped.
        File.Move(Box.Write("new.csv", "y,x\n100,20\n100,26\n"), Box["2.csv"], overwrite: true);
        Assert.Equal(20, Box.Run($"fit --workers {workers} -k 2 --json").Json.Number("cost"));

        Box.Write("copy/1.csv", "x,y\n1,100\n");
        Outcome namesakes = Box.Run($"fit --workers {workers} -k 2 --json");
        Assert.Equal((5, 20), (namesakes.Json.Number("rows"), namesakes.Json.Number("cost")));
        Assert.Contains("same name but different bytes", namesakes.Error);
    }

    [Fact]
    public void A_file_that_changes_during_a_fit_is_an_error()
    {
        Box.Write("1.csv", Gaussian(new Random(1), 60_000, 8));
        (Child worker, string address) = farm.Start("1.csv");
        using Child fit = Box.Start($"fit --workers {address} -k 100 --effort fast");
        worker.WaitFor("Descending");
        File.AppendAllText(Box["1.csv"], "1,2,3,4,5,6,7,8\n");
        fit.Wait().Failed(1, address, "1.csv changed during the fit", "--init");
    }

    [Fact]
    public void Levels_and_advice_come_from_all_shards()
    {
        Box.Write("1.csv", "plan,x\nbasic,0\nbasic,1\npro,0\npro,1\n");
        Box.Write("2.csv", "x,plan\n0,gold\n1,gold\n0,PRO\n1,PRO\n");
        string address = farm.Start("1.csv 2.csv").Address;
        JsonElement fit = Box.Run($"fit --workers {address} -k 6 --auto --json").Json;
        Assert.Equal(["x", "plan=basic", "plan=gold", "plan=pro"], fit.Get<string[]>("columns"));
        Assert.Equal(0, fit.Number("cost"), 1e-20);
    }
}
