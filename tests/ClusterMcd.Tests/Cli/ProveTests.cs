using System.Text.Json;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Cli;

public sealed class ProveTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Fact]
    public void The_summary_the_report_and_the_json_state_the_bound()
    {
        box.Write("t.csv", B);
        JsonElement fit = box.Run("fit t.csv -k 2 --prove 100 --json --report report.html").Json;
        Assert.InRange(fit.Number("lowerBound"), 0.999, 1);
        Assert.Equal(1 - fit.Number("lowerBound"), fit.Number("gap"));
        Assert.Contains("No 2 centers can cost less than 0.99", File.ReadAllText(box["report.html"]));
        Assert.Matches(
            @"No 2 centers can cost less than 0\.99\d*, so this is within 0\.001%",
            box.Run("fit t.csv --prove 100").Succeeded().Output
        );
    }

    [Fact]
    public void With_many_columns_the_bound_is_called_weak()
    {
        box.Write("t.csv", Gaussian(new Random(1), 200, 20));
        string summary = box.Run("fit t.csv -k 5 --prove 100").Succeeded().Output;
        Assert.Matches(@"within [1-6]\d% of the best", summary);
        Assert.Contains("weak, as it is with many columns. That says nothing against the answer.", summary);
    }

    [Theory]
    [InlineData("kcenter")]
    [InlineData("cosine")]
    public void Other_objectives_are_refused(string objective) =>
        box.Run($"fit t.csv --prove 1 --objective {objective}").Failed(2, "no lower bound", "kmeans, kmedians or weber");
}
