using System.Text.Json;
using System.Text.RegularExpressions;
using static ClusterMcd.Tests.Tables.Prepared;

namespace ClusterMcd.Tests.Cli;

/// <summary>Tables as people have them, through the whole command. Row i belongs to the group i modulo their number.</summary>
public sealed class UntidyTableTests : IDisposable
{
    private readonly Sandbox box = new();
    private readonly Random random = new(1);

    public void Dispose() => box.Dispose();

    private double Near(double value, double spread) => Math.Round(value + spread * random.Gaussian(), 2);

    private double Around(double value, double spread) => Math.Round(value * Math.Exp(spread * random.Gaussian()), 2);

    private string Sentence(int topic)
    {
        string words = topic == 0 ? "bill card fee sum tax debt" : "van box door road late lost";
        return string.Join(" and the ", random.GetItems(words.Split(' '), 6));
    }

    /// <summary>Fits a table, and requires the groups among its first rows.</summary>
    private Outcome FindsGroups(string table, int groups, string flags = "--auto", int? rows = null)
    {
        box.Write("t.csv", table);
        Outcome outcome = box.Run($"fit t.csv --out out.csv --json {flags}").Succeeded();
        string[] labels = [.. box.Lines("out.csv").Skip(1).Take(rows ?? int.MaxValue).Select(line => line.Split(',', '\t')[^2])];
        Assert.Equal(labels.Select((_, row) => labels[row % groups]), labels);
        Assert.Equal(groups, labels.Distinct().Count(label => label is not ("" or "0")));
        return outcome;
    }

    [Fact]
    public void Customers_with_long_tails_fall_into_three_groups()
    {
        (double Days, double Orders, double Spend)[] kinds = [(250, 1.2, 40), (30, 6, 400), (5, 25, 7000)];
        string table = Table("customer,recency,orders,spend", 304, row =>
            row < 300 && kinds[row % 3] is var (days, orders, spend)
                ? $"C{row},{Around(days, 0.25):0},{Around(orders, 0.15):0},{Around(spend, 0.3)}"
                : (FormattableString)$"W{row},4,{row},{row * 800}"
        );
        JsonElement fit = FindsGroups(table, 3, rows: 300).Json;
        Assert.InRange(fit.Get<double[][]>("centers").Min(center => center[2]), 35, 45);
    }

    [Fact]
    public void Many_columns_of_sizes_do_not_hide_the_rates()
    {
        string Sizes(double size) => string.Join(',', Enumerable.Range(0, 14).Select(_ => (int)Around(size, 0.02)));
        string Rates(int row) => string.Join(',', Enumerable.Range(0, 6).Select(_ => (int)Near(40 + row % 2 * 60, 3)));
        string header = string.Join(',', Enumerable.Range(1, 20).Select(column => column <= 14 ? $"jobs{column}" : $"rate{column}"));
        string table = Table(header, 80, row => $"{Sizes(2000 * Math.Pow(100, random.NextDouble()))},{Rates(row)}");
        Outcome outcome = FindsGroups(table, 2, "--auto -k 2");
        Assert.Matches("(?s)Chose --log jobs1,.*jobs14\n.*Chose --scale standard", outcome.Error);
    }

    [Fact]
    public void Stores_fall_into_their_regions_and_not_their_months_or_counties()
    {
        FormattableString Place(int region) => $"R{region},{Near(35 + region * 4, 0.5)},{Near(-110 + region * 10, 0.5)}";
        FormattableString Row(int row) => $"S{row}x,{2 * random.Next(200) + 1},{Place(row % 3)},{random.Next(1, 13)}";
        FindsGroups(Table("store,county,region,lat,lon,month", 90, Row), 3);
    }

    [Fact]
    public void A_rank_a_time_and_an_outcome_with_gaps_are_carried_along()
    {
        FormattableString Labels(int step) => $"{1 + step},{1_700_000_000_000 + step * 1000}";
        FormattableString Person(int group) => $"{Near(31 + group * 24, 3)},{Near(40 + group * 50, 6)}";
        FormattableString Row(int row) => $"{Labels(row * 4 / 5)},{Person(row % 2)},{(row < 82 ? random.Next(2) : "")}";
        FindsGroups(Table("Rk,ts,age,income,flag", 100, Row), 2);
    }

    [Fact]
    public void Tick_boxes_are_clustered_saved_and_predicted()
    {
        string Tick(int row, int box) => box / 2 == row % 2 && row % 10 != 2 * box + row % 2 ? $"item{box}" : "";
        FindsGroups(
            Table("person,apples,pears,bolts,nails", 40, row => $"p{row}x,{Tick(row, 0)},{Tick(row, 1)},{Tick(row, 2)},{Tick(row, 3)}"),
            2,
            "--auto --model model.json"
        );
        Assert.Equal(box.Lines("out.csv"), box.Run("predict model.json t.csv").Lines);
    }

    [Fact]
    public void A_text_is_taken_beside_an_index_or_a_rating()
    {
        FindsGroups(Table(",text", 40, row => $"{row},{Sentence(row % 2)}"), 2);
        FindsGroups(Table("text,stars", 40, row => $"{Sentence(row % 2)},{random.Next(1, 6)}"), 2);
    }

    [Fact]
    public void Auto_takes_no_text_where_the_other_flags_would_refuse_it()
    {
        box.Write("t.csv", Table("text,stars", 40, row => $"{Sentence(row % 2)},{random.Next(1, 6)}"));
        Assert.Equal(["stars"], box.Run("fit t.csv -k 2 --auto --shape oval --json").Json.Get<string[]>("columns"));
    }

    [Fact]
    public void Auto_follows_the_advice_that_shows_only_after_scaling()
    {
        double Age(int row) => row == 200 ? 400 : Near(30 + row % 2 * 30, 2);
        string table = Table("income,age", 201, row => $"{Near(3e4 + row % 2 * 3e4, 2e3)},{Age(row)}");
        Outcome outcome = FindsGroups(table, 2, rows: 200);
        Assert.Matches("(?s)Chose --scale standard.*Chose --outlier-distance", outcome.Error);
        Assert.Equal(1, outcome.Json.Number("outliers"));
    }

    [Fact]
    public void Series_fall_together_by_shape()
    {
        string Series(int level, int slope) => string.Join(',', Enumerable.Range(0, 4).Select(hour => level + hour * slope));
        FindsGroups(Table("a,b,c,d", 20, row => $"{Series(row % 3 * 300, (row % 2 * 2 - 1) * (1 + row))}"), 2, "-k 2 --scale rows");
    }

    [Fact]
    public void An_importance_decides_which_column_splits_the_rows() =>
        FindsGroups(Table("x,y", 16, row => $"{Near(row / 2 % 2 * 30, 1)},{Near(row % 2 * 10, 1)}"), 2, "-k 2 --importance y=10");

    [Theory]
    [InlineData("%%MatrixMarket matrix coordinate integer general\n3 6 9\n1 1 5\n1 3 5\n1 5 5\n2 2 5\n2 4 5\n2 6 5\n3 1 1\n3 4 1\n3 6 1")]
    [InlineData("gene,a,b,c,d,e,f\ng1,5,0,5,0,5,0\ng2,0,5,0,5,0,5\ng3,1,0,0,1,0,1")]
    public void Cells_in_columns_are_clustered_and_the_model_remembers_that(string table)
    {
        FindsGroups(table, 2, "-k 2 --transpose --log all --model model.json");
        Assert.Equal(7, box.Lines("out.csv").Length);
        Assert.Equal(box.Lines("out.csv"), box.Run("predict model.json t.csv").Lines);
    }

    [Fact]
    public void Saved_scales_and_terms_give_the_hand_worked_distances()
    {
        box.Write("t.csv", "spend,member,note\n1000,x,ＣＡＴ 快递\n-5,,Cafe\u0301\n");
        IEnumerable<double> Distances(string model) =>
            box.Run("predict", Repository.Fixture(model), "t.csv").Lines[1..].Select(line => Repository.Number(line.Split(',')[^1]));
        Verify.Close([Math.Log(10) / 2, 0.75], Distances("model-v3-scales.json"));
        Verify.Close([1 - 0.8, 0], Distances("model-v3-text.json"), absolute: 1e-12);
    }

    [Fact]
    public void The_report_shows_carried_numbers_as_numbers_and_marks_a_logged_axis_in_the_files_units()
    {
        object Pallets(int row) => row == 8 ? "many" : row % 2 * 100 + row / 2 % 10;
        double Spend(int row) => Math.Pow(1000, row % 2) * (1 + row % 7);
        box.Write("t.csv", Table("spend,pallets,region", 200, row => $"{Spend(row)},{Pallets(row)},{row % 2}"));
        box.Run("fit t.csv -k 2 --columns spend --log spend --report report.html").Succeeded();
        string page = Regex.Replace(File.ReadAllText(box["report.html"]), "(<[^>]*>|\n)+", "|");
        Assert.Matches(@"\|cluster\|pallets\|.*\|104\.5 \(100 to 109\)\|", page);
        Assert.Contains("|4.505 (0 to 9)|", page);
        Assert.Contains("|region|cluster|0|1|", page);
        Assert.DoesNotContain("most frequent", page);
        Assert.Matches(@"\|1[| ]+10[| ]+100[| ]+1000\|", page);
    }

    [Theory]
    [InlineData("dim_", 20, false)]
    [InlineData("hour", 24, true)]
    public void Only_columns_that_mean_something_describe_a_cluster(string stem, int columns, bool describe)
    {
        IEnumerable<int> all = Enumerable.Range(0, columns);
        string header = string.Join(',', all.Select(column => stem + column));
        string Numbers(int group) => string.Join(',', all.Select(_ => group * 90 + random.Next(40)));
        box.Write("t.csv", Table($"title,{header}", 30, row => $"doc{row},{Numbers(row % 2)}"));
        string summary = box.Run("fit t.csv -k 2 --report report.html").Succeeded().Output;
        Assert.Equal(describe, Regex.IsMatch(summary, $"(high|low) {stem}"));
        Assert.Equal(describe, Regex.IsMatch(File.ReadAllText(box["report.html"]), $"(high|low|led by) {stem}"));
        Assert.Equal(!describe, Regex.IsMatch(summary, @"1 +15 .*, next to 2\n +""doc\d+"""));
    }
}
