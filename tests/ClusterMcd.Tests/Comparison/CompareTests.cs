using System.Text.Json;
using ClusterMcd.Comparison;
using ClusterMcd.Tests.Clustering;

namespace ClusterMcd.Tests.Comparison;

public sealed class CompareTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void Agreement_matches_scikit_learns()
    {
        Agreement found = Agreement.Of([0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 1], [0, 0, 1, 1, 1, 1, 1, 2, 2, 0, -1]);
        Verify.Close([0.1366906474820144, 0.3991502288153315], [found.AdjustedRand, found.MutualInformation]);
        Assert.Equal(new(1, 1), Agreement.Of([0, 0, 1], [5, 5, 2]));
    }

    [Fact]
    public void All_methods_run_on_a_table_and_are_scored_alike()
    {
        JsonElement[] methods = box.Run("compare -k 3 --class species --json --report page.html", Repository.Iris)
            .Json.Get<JsonElement[]>("methods");
        Assert.Equal(
            ["mcd-fast", "mcd", "mcd-thorough", "lloyd", "lloyd-10", "lloyd-timed", "hartigan", "mlnet"],
            methods.Select(method => method.Text("name"))
        );
        Assert.All(methods, method => Assert.InRange(method.Number("cost"), 78.8514414, 146));
        Assert.All(methods, method => Assert.True(method.Number("seconds") > 0));
        Verify.Close(
            [78.8514414261, 0, 0.7302382723, 0.7581756800],
            [.. new[] { "cost", "gap", "adjustedRand", "nmi" }.Select(name => methods[1].Number(name))]
        );
        Assert.Contains("<svg", File.ReadAllText(box["page.html"]));
    }

    [Fact]
    public void A_folder_is_run_against_its_records()
    {
        box.Write("b.csv", Samples.B);
        box.Write("records.csv", "instance,objective,k,value\nb,kmeans,2,1\nb,kmedians,2,1.6\n");
        string[] lines = box.Run("compare . --records records.csv --methods mcd --seeds 1").Lines;
        Assert.Contains(lines, line =>
            line.Split(' ', StringSplitOptions.RemoveEmptyEntries) is ["mcd", "12.500%", "25.000%", "1/2", _]
        );

        box.Write("records.csv", "instance,k,value\nabsent,2,1\n");
        box.Run("compare . --records records.csv").Failed(1, "no absent.csv");
        box.Run("compare b.csv").Failed(2, "-k");
        box.Run("compare b.csv -k 2 --methods best").Failed(2, "\"best\"");
    }
}
