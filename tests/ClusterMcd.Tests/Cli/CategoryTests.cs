using System.Text.Json;

namespace ClusterMcd.Tests.Cli;

public sealed class CategoryTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("--categories sex,city")]
    [InlineData("--columns age,sex,city")]
    public void Levels_are_columns_that_ignore_case_and_padding(string flags)
    {
        box.Write("t.csv", "name,sex,city,age\na,F,Rome,30\nb,f,\" rome \",31\nc,M,Oslo,30\nd,M,OSLO,31\n");
        JsonElement fit = box.Run($"fit t.csv -k 2 --json {flags}").Json;
        Assert.Equal(["age", "sex=F", "sex=M", "city=Oslo", "city=Rome"], fit.Get<string[]>("columns"));
        Verify.Close(1, fit.Number("cost"));
    }

    [Theory]
    [InlineData("")]
    [InlineData("--scale standard")]
    [InlineData("--scale minmax --objective weber")]
    [InlineData("--objective kmedians")]
    public void Different_levels_are_at_distance_one(string flags)
    {
        box.Write("t.csv", "plan\nbasic\nbasic\nbasic\npro\n");
        box.Write("fixed.csv", "plan=basic,plan=pro\n1,0\n");
        box.Run($"fit t.csv --categories plan -k 1 --fixed fixed.csv --out out.csv {flags}").Succeeded();
        Verify.Close(1, Repository.Number(box.Lines("out.csv")[^1].Split(',')[^1]));
    }

    [Theory]
    [InlineData("skip", 1, 0.25)]
    [InlineData("impute", 0, 0.25)]
    public void A_center_holds_shares_and_none_is_a_level(string missing, int skipped, double share)
    {
        box.Write("t.csv", "plan,x\nNone,0\n2,0\n2.0,0\n10,0\nNA,0\n");
        JsonElement fit = box.Run($"fit t.csv --categories plan --exclude x -k 1 --json --missing {missing}").Json;
        Assert.Equal(["plan=2", "plan=10", "plan=None"], fit.Get<string[]>("columns"));
        Assert.Equal(skipped, fit.Number("skipped"));
        Assert.Equal([0.5, share, share], fit.Get<double[][]>("centers")[0].Select(value => Math.Round(value, 12)));
    }

    [Fact]
    public void Predict_counts_an_unseen_level_and_goes_by_the_other_columns()
    {
        box.Write("new.csv", "x,plan\n0,PRO\n4,gold\n0,\n");
        Outcome outcome = box.Run("predict", Repository.Fixture("model-v2-category.json"), "new.csv");
        Assert.Equal(
            ["x,plan,cluster,distance", "0,PRO,1,0", "4,gold,2,0.5", "0,,,"],
            outcome.Lines.Select(line => line.Replace("0.49999999999999994", "0.5"))
        );
        Assert.Contains("\"plan\" has a new level in 1 row", outcome.Error);
    }

    [Fact]
    public void The_model_labels_as_the_fit_did()
    {
        box.Run("fit --auto -k 5 --missing impute --out fit.csv --model model.json", Repository.Dataset("penguins")).Succeeded();
        Assert.Contains("\"sex=male\"", File.ReadAllText(box["model.json"]));
        Assert.Equal(box.Lines("fit.csv"), box.Run("predict model.json", Repository.Dataset("penguins")).Lines);
    }

    [Fact]
    public void Thousands_of_levels_get_advice()
    {
        box.Write("t.csv", "name,x\n" + string.Concat(Enumerable.Range(0, 3000).Select(i => $"n{i},{i % 7}\n")));
        box.Run("fit t.csv -k 2 --categories name").Failed(1, "\"name\"", "more than 1,000 levels", "leave it out");
    }

    [Theory]
    [InlineData("café", "cafe\u0301", true)]
    [InlineData("basic", "Basic.", true)]
    [InlineData("pro", "ｐｒｏ", true)]
    [InlineData("A-", "A", false)]
    [InlineData("1.5", "15", false)]
    public void Levels_that_look_alike_are_pointed_out(string one, string other, bool areAlike) =>
        Assert.Equal(
            areAlike,
            Tables
                .Loaded.From($"plan,x\n{one},1\n{other},2\n", columns: new([], []) { Categories = ["plan"] })
                .Notes.Contains("look alike")
        );
}
