using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterMcd.Clustering;
using ClusterMcd.Reports;
using OxyPlot;
using OxyPlot.Series;

namespace ClusterMcd.Tests.Shapes;

public sealed class ShapeCommandTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    private static int[] Clusters(string[] lines)
    {
        int column = Array.IndexOf(lines[0].Split(','), "cluster");
        IEnumerable<string> cells = lines.Skip(1).Select(line => line.Split(',')[column]);
        return [.. cells.Select(cell => cell == "" ? -1 : (int)Repository.Number(cell))];
    }

    [Fact]
    public void The_readmes_first_command_finds_the_three_species()
    {
        JsonElement fit =
            box.Run("fit --auto --json --out out.csv --model model.json --report r.html", Repository.Dataset("penguins")).Json;
        Assert.Equal((3, "oval", "likelihood"), (fit.Number("k"), fit.Text("shape"), fit.Text("rule")));
        string[] lines = box.Lines("out.csv");
        var bySpecies = lines.Skip(1).Zip(Clusters(lines)).Where(row => row.Second > 0)
            .GroupBy(row => row.First.Split(',')[0], row => row.Second);
        static int Together(IEnumerable<int> clusters) => clusters.CountBy(cluster => cluster).Max(count => count.Value);
        Assert.All(bySpecies, species => Assert.True(Together(species) > 0.95 * species.Count()));
        Assert.Equal(Clusters(lines), Clusters(box.Run("predict model.json", Repository.Dataset("penguins")).Lines));
        Assert.Contains("each ellipse holds 95%", File.ReadAllText(box["r.html"]));
    }

    [Theory]
    [InlineData("oval", "--scale standard")]
    [InlineData("free", "--scale minmax --outlier-distance 0.05")]
    [InlineData("free", "--geo x1,x2")]
    [InlineData("round", "")]
    public void Predict_reproduces_the_labels_distances_and_confidence_of_the_fit(string shape, string flags)
    {
        box.Write("t.csv", Groups.Rings().Map(row => [40 + row[0], 10 * row[1]]).Rows);
        JsonElement fit =
            box.Run($"fit t.csv -k 2 --shape {shape} {flags} --model model.json --out fit.csv --confidence --json").Json;
        Assert.Equal(shape, fit.Text("shape"));

        string[] predicted = box.Run("predict model.json t.csv --confidence").Lines;
        static IEnumerable<double> Numbers(string[] lines) =>
            lines.Skip(1).SelectMany(line => line.Split(',')).Select(Repository.Number);
        Assert.Equal("x1,x2,cluster,distance,confidence", predicted[0]);
        Verify.Close(Numbers(box.Lines("fit.csv")), Numbers(predicted), absolute: 1e-9);
    }

    [Fact]
    public void Confidence_is_0_on_a_border_and_1_at_a_center_and_needs_a_table_to_go_in()
    {
        box.Write("t.csv", "x,confidence\n0,a\n10,b\n");
        box.Run("fit t.csv -k 2 --confidence").Failed(2, "needs --out");
        box.Run("fit t.csv -k 2 --model model.json").Succeeded();
        box.Write("new.csv", "x,confidence\n0,a\n5,b\n2,c\n,d\n");
        string[] lines = box.Run("predict model.json new.csv --confidence").Lines;
        Assert.Equal(["confidence_2", "1", "0", "0.75", ""], lines.Select(line => line.Split(',')[^1]));
    }

    [Fact]
    public void A_plain_fit_stays_round_and_advises_the_shape_that_auto_takes()
    {
        Groups rings = Groups.Rings();
        box.Write("t.csv", rings.Rows);
        JsonElement plain = box.Run("fit t.csv -k 2 --json").Json;
        Assert.Equal("round", plain.Text("shape"));
        Assert.Equal(["--shape", "free"], Assert.Single(plain.GetProperty("advice").EnumerateArray()).Get<string[]>("flags"));

        JsonElement auto = box.Run("fit t.csv --auto --json --out out.csv --report r.html").Json;
        Assert.Equal(("free", "clear", "gaps"), (auto.Text("shape"), auto.Text("structure"), auto.Text("rule")));
        Assert.Equal(1, rings.Score(Clusters(box.Lines("out.csv"))), 9);
        string report = File.ReadAllText(box["r.html"]);
        Assert.Contains(auto.Text("shapeReason")!, report);
        Assert.InRange(Regex.Count(report, "<ellipse"), 100, 1000);
    }

    [Fact]
    public void A_time_limit_leaves_no_time_for_advice_on_the_shape()
    {
        box.Write("t.csv", Groups.Rings().Rows);
        Assert.Equal(0, box.Run("fit t.csv -k 2 --time-limit 100 --json").Json.GetProperty("advice").GetArrayLength());
    }

    [Fact]
    public void An_ellipse_runs_where_the_mahalanobis_distance_holds_95_percent()
    {
        var model = ClusterModel.FromOvals([new([1, 2], [3, 0.5], [[1, 0.8], [0.8, 1]], 1)]);
        var outline = (LineSeries)new ShapeMarks(model, (point, _) => new(point[0], point[1])).Of(0, OxyColors.Black)!;
        Assert.NotEmpty(outline.Points);
        Assert.All(outline.Points, at => Verify.Close(5.991, Math.Pow(model.Distances([at.X, at.Y])[0], 2), 1e-3));
    }

    [Theory]
    [InlineData("--shape round")]
    [InlineData("--objective weber")]
    [InlineData("--sizes equal")]
    public void Auto_keeps_the_round_clusters_that_other_flags_ask_for(string flags)
    {
        box.Write("t.csv", Groups.Rings().Rows);
        JsonElement fit = box.Run($"fit t.csv -k 2 --auto --json {flags}").Json;
        Assert.Equal(("round", 0), (fit.Text("shape"), fit.GetProperty("advice").GetArrayLength()));
    }

    [Theory]
    [InlineData("fit none.csv -k 2 --shape oval --objective weber", "has no ovals")]
    [InlineData("fit none.csv -k 2 --shape free --init none.csv", "take no fixed or initial centers")]
    [InlineData("compare none.csv -k 2 --shape free --objective kcenter", "has no free shapes")]
    public void What_a_shape_cannot_do_is_refused_before_the_file_is_read(string line, string reason) =>
        box.Run(line).Failed(2, reason);

    [Fact]
    public void Compare_scores_a_shape_against_the_classes()
    {
        JsonElement json =
            box.Run("compare -k 3 --class species --methods lloyd --shape oval --seeds 1 --json", Repository.Iris).Json;
        var scores = json.GetProperty("methods").EnumerateArray()
            .ToDictionary(method => method.Text("name")!, method => method.Number("adjustedRand"));
        Assert.InRange(scores["mcd-oval"], 0.9, 1);
        Assert.InRange(scores["lloyd"], 0.4, 0.75);
    }

    [Fact]
    public void Version_3_models_label_as_was_worked_by_hand()
    {
        box.Write("new.csv", "x,y\n1,1\n18,0\n");
        double[] Row(string model, int line) =>
            Array.ConvertAll(box.Run("predict", Repository.Fixture(model), "new.csv").Lines[line].Split(','), Repository.Number);

        Verify.Close([1, 1, 1, Math.Sqrt(1.25)], Row("model-v3-ovals.json", 1));
        Verify.Close([18, 0, 1, 1], Row("model-v3-free.json", 2));
    }

    [Theory]
    [InlineData("ovals", "\"oval\"", "\"auto\"", "shape")]
    [InlineData("ovals", "\"kmeans\"", "\"weber\"", "shape")]
    [InlineData("ovals", "0.6", "1", "positive definite")]
    [InlineData("ovals", "[2, 1]", "[2, 0]", "deviation")]
    [InlineData("free", "[1, 2, 1]", "[1, 1.5, 1]", "clusters")]
    [InlineData("free", "[1, 2, 1]", "[1, 1, 1]", "have a part")]
    public void A_damaged_model_is_refused_with_the_cause(string name, string sound, string damaged, string cause)
    {
        box.Write("model.json", File.ReadAllText(Repository.Fixture($"model-v3-{name}.json")).Replace(sound, damaged));
        box.Write("new.csv", "x,y\n1,1\n");
        box.Run("predict model.json new.csv").Failed(1, "model.json", cause);
    }
}
