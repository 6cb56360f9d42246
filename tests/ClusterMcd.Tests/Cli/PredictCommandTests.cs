using System.Text.Json;
using ClusterMcd.Tests.Clustering;

namespace ClusterMcd.Tests.Cli;

public sealed class PredictCommandTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("--objective kmeans --scale standard --missing impute --outlier-distance 1.2")]
    [InlineData("--objective kmedians --scale minmax")]
    [InlineData("--objective weber --weight x3")]
    [InlineData("--objective kcenter")]
    [InlineData("--objective cosine")]
    public void Predict_reproduces_the_labels_and_sizes_of_the_fit(string flags)
    {
        box.Write(
            "t.csv",
            Samples.Lattice(new Random(1), 9000, 3, side: 7).Select((row, i) => i % 50 == 0 ? [row[0], row[1], double.NaN] : row)
        );
        JsonElement fit = box.Run($"fit t.csv -k 6 --model model.json --out fit.csv --json {flags}").Json;
        string[] predicted = box.Run("predict model.json t.csv").Lines;
        Assert.Equal(box.Lines("fit.csv"), predicted);

        ILookup<string, string> byCluster = predicted.Skip(1).ToLookup(line => line.Split(',')[3]);
        Assert.Equal(fit.Get<int[]>("sizes"), Enumerable.Range(1, 6).Select(cluster => byCluster[$"{cluster}"].Count()));
        Assert.Equal((fit.Number("outliers"), fit.Number("skipped")), (byCluster["0"].Count(), byCluster[""].Count()));
    }

    [Fact]
    public void A_version_1_model_matches_columns_by_name()
    {
        box.Write("new.csv", "Income ,who,AGE,visits\n40000,a,30,1\n90000,b,,1\n0,c,90,1\n0,d,30,\n");
        Assert.Equal(
            ["Income,who,AGE,visits,cluster,distance", "40000,a,30,1,1,0.5", "90000,b,,1,2,1", "0,c,90,1,0,7.5", "0,d,30,,,"],
            box.Run("predict", Repository.Fixture("model-v1.json"), "new.csv").Lines
        );

        box.Write("other.csv", "age,pay\n1,2\n");
        box.Run("predict", Repository.Fixture("model-v1.json"), "other.csv")
            .Failed(1, "no column \"income\", which the model names");
    }

    [Fact]
    public void A_version_2_model_reads_vectors_and_its_own_marks()
    {
        box.Write("new.csv", "taste,age\n\"[3, 4]\",30\n\"[1, 1]\",-999.0\n\"[1, 1]\",48\n");
        Assert.Equal(
            ["taste,age,cluster,distance", "\"[3, 4]\",30,1,5", "\"[1, 1]\",-999.0,,", "\"[1, 1]\",48,2,2"],
            box.Run("predict", Repository.Fixture("model-v2.json"), "new.csv").Lines
        );
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 4", "newer than this program")]
    [InlineData("clustermcd-model", "other", "not a ClusterMcd model")]
    [InlineData("]]\n}", "]", "not valid JSON")]
    [InlineData("[30, 30000]", "[30]", "entry 1 of \"centers\" is not a list of 2 numbers")]
    [InlineData("[30, 30000]", "[30, \"x\"]", "is not a number")]
    [InlineData("[10, 20000]", "[10, 0]", "positive numbers")]
    [InlineData("kmedians", "modes", "\"objective\" is not one of")]
    [InlineData("\"scaling\"", "\"sealing\"", "has no \"scaling\"")]
    [InlineData("\": 3", "\": -3", "damaged")]
    public void A_damaged_or_newer_model_is_explained(string part, string replacement, string message)
    {
        box.Write("model.json", File.ReadAllText(Repository.Fixture("model-v1.json")).Replace(part, replacement));
        box.Run("predict model.json", Repository.Iris).Failed(1, "model.json", message);
    }

    [Fact]
    public void Predict_streams_a_file_larger_than_its_heap_and_never_leaves_half_an_output()
    {
        box.Write("tall.csv", "age,income\n" + string.Concat(Enumerable.Repeat("30,30000\n", 3_000_000)));
        string[] arguments = [Sandbox.Command, "predict", Repository.Fixture("model-v1.json"), "tall.csv", "--out", "out.csv"];
        using var child = new Child(
            "dotnet",
            arguments,
            box.Folder,
            environment: new() { ["DOTNET_GCHeapHardLimit"] = "1400000" }
        );
        child.Wait().Succeeded();
        Assert.Equal(3_000_001, File.ReadLines(box["out.csv"]).Count());

        box.Write("out.csv", "kept");
        box.Write("tall.csv", "age,income\n" + string.Concat(Enumerable.Repeat("30,30000\n", 50_000)) + "30,much\n");
        box.Run("", arguments[1..]).Failed(1, "line 50002, column 2");
        Assert.Equal(["kept"], box.Lines("out.csv"));
        Assert.Equal(["out.csv", "tall.csv"], box.Files);
    }

    [Fact]
    public void A_short_file_is_read_with_the_decimal_mark_of_the_fit_and_strange_rows_are_counted()
    {
        box.Write("fit.csv", "x;y\n1.000;0,5\n1.002;0,5\n5;0,5\n7;0,5\n");
        box.Run("fit fit.csv -k 2 --model model.json").Succeeded();
        box.Write("new.csv", "x;y;version\n1.001;1;2.1\n-999;1;2.1\n");
        Outcome outcome = box.Run("predict model.json new.csv");
        Assert.EndsWith(";0,5", outcome.Lines[1]);
        Assert.Contains("three times the largest of the fit, 1, in 1 row", outcome.Error);
    }
}
