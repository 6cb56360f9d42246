using System.Text.Json;
using ClusterMcd.Comparison;
using static ClusterMcd.Tests.Clustering.Samples;

namespace ClusterMcd.Tests.Cli;

public sealed class AdviceTests : IDisposable
{
    private const string Mixed = "name,sex,city,age\na,F,Rome,30\nb,F,Rome,31\nc,M,Oslo,30\nd,M,Oslo,31\n";

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    private static string Flags(JsonElement fit) =>
        string.Join(' ', fit.Get<JsonElement[]>("advice").SelectMany(advice => advice.Get<string[]>("flags")));

    private static string Table(string header, int rows, Func<int, string> row) =>
        string.Join('\n', Enumerable.Range(0, rows).Select(row).Prepend(header));

    [Theory]
    [InlineData("income,gdp,deaths,life\n1000,1100,90,50\n9000,9100,90,50\n1100,1000,5,80\n9100,9000,5,80", "--scale standard", 8)]
    [InlineData("x,y,Class\n0,0,1\n1,0,3\n2,0,1\n3,0,3", "--exclude Class", 1)]
    [InlineData("x,cluster,distance\n0,1,0.5\n1,1,0.5\n2,2,0.5\n3,2,0.5", "--exclude cluster,distance", 1)]
    [InlineData("x,joined\n0,45306\n1,45400\n2,45310\n3,45420", "--exclude joined", 1)]
    [InlineData("co,temp\n1,10\n2,11\n8,30\n9,31\n-200,-200\n-200,-200", "--na -200", 2)]
    [InlineData("x\n1\n2\n8\n9\n9999", "--na 9999", 1)]
    [InlineData("s,y,x,remodeled\nA,35,-94,1\nB,35,-93,\nC,40,-80,1\nD,40,-81,\nE,35,-95,\nF,40,-82,", "--exclude remodeled", 4)]
    [InlineData("x,y\n0,\n1,0\n10,\n11,0\n0.5,0", "--missing impute", 1)]
    [InlineData(Mixed, "--categories sex,city", 1)]
    [InlineData("income\n20\n21\n22\n23\n60\n61\n62\n63\n666", "--outlier-distance 43", 10 + 43 * 43)]
    public void Advice_names_its_flags_and_auto_follows_it(string table, string flags, double cost)
    {
        box.Write("t.csv", table);
        Outcome plain = box.Run("fit t.csv -k 2 --json");
        Assert.Equal(flags, Flags(plain.Json));
        Assert.EndsWith($"\n  clustermcd fit t.csv -k 2 --json {flags}\n", plain.Error);
        Outcome auto = box.Run("fit t.csv -k 2 --json --auto");
        Assert.Equal(cost, auto.Json.Number("cost"), 0.01);
        Assert.Contains($"Chose {flags}", auto.Error);
    }

    [Theory]
    [InlineData("x,level\n0,1\n1,3\n2,1\n3,3", "")]
    [InlineData("x,y\n-100,1\n-100,50\n0,100\n100,150\n100,200", "")]
    [InlineData("x,y\n1,-150\n2,-99\n3,0\n-99,50\n-99,100", "")]
    [InlineData("x,y,Class\n0,0,1\n1,0,3\n2,0,1\n3,0,3", "--columns x,Class")]
    [InlineData("x,y\n0,0\n1000,1\n2000,0\n3000,1", "--scale none")]
    [InlineData("lat,long\n100,5\n120,7\n110,15\n130,20", "")]
    [InlineData("income\n20\n21\n22\n23\n60\n61\n62\n63\n666", "--objective kcenter")]
    public void Near_misses_and_given_flags_get_no_flags(string table, string given)
    {
        box.Write("t.csv", table);
        Assert.Equal("", Flags(box.Run($"fit t.csv -k 2 --json {given}").Json));
    }

    [Theory]
    [InlineData("weber", "--geo lat,lon")]
    [InlineData("kmedians", "")]
    [InlineData("cosine", "")]
    public void Auto_takes_coordinates_for_places_only_under_an_objective_that_works_on_the_sphere(string objective, string flags)
    {
        box.Write("t.csv", "lat,lon\n35.1,-94.2\n35.4,-93.1\n40.2,-80.3\n40.7,-81.5\n");
        Outcome plain = box.Run($"fit t.csv -k 2 --json --objective {objective}");
        Assert.Equal(flags, Flags(plain.Json));
        Assert.Contains("seem to be coordinates", plain.Error);
        Outcome auto = box.Run($"fit t.csv -k 2 --json --objective {objective} --auto").Succeeded();
        Assert.Equal(flags != "", auto.Error.Contains("Chose --geo"));
    }

    [Fact]
    public void Coordinates_are_places_once_the_other_columns_are_left_out() =>
        Assert.Equal(
            "--exclude remodeled --geo lat,lon",
            Tables.Prepared.AdvisedFor("s,lat,lon,remodeled\nA,35,-94,1\nB,35,-93,\nC,40,-80,1\nD,40,-81,\nE,35,-95,\nF,40,-82,")
        );

    [Theory]
    [InlineData("kmeans", "--scale standard")]
    [InlineData("cosine", "")]
    public void Scaling_is_not_advised_where_it_would_change_the_directions(string objective, string flags)
    {
        box.Write("t.csv", "x,y\n1000,3\n2000,1\n3000,4\n4000,2\n");
        Assert.Equal(flags, Flags(box.Run($"fit t.csv -k 2 --json --objective {objective}").Json));
    }

    [Fact]
    public void A_clean_table_gets_no_advice()
    {
        Assert.Empty(box.Run("fit --json", Repository.Iris).Json.Get<JsonElement[]>("advice"));
        box.Write("t.csv", Blobs(500, 6, 4, 10, out _));
        Assert.DoesNotContain("advice", box.Run("fit t.csv --auto").Succeeded().Error);
    }

    [Fact]
    public void A_class_and_a_code_are_known_by_their_values_alone()
    {
        box.Write("t.csv", Table("a,b,c", 60, i => $"{(i % 7 == 0 ? -1 : 20 + i * 7 % 31)},{i * 13 % 37}.5,{1 + i / 20}"));
        Assert.Equal("--exclude c --na -1", Flags(box.Run("fit t.csv -k 2 --json").Json));
    }

    [Fact]
    public void Far_rows_are_named_and_the_advice_frees_their_cluster()
    {
        box.Write("t.csv", Line(20, 21, 22, 23, 60, 61, 62, 63, 666));
        Assert.Contains("(line 10)", box.Run("fit t.csv").Succeeded().Error);
        foreach (string flags in (string[])["--auto", "--outlier-distance 50"])
            Assert.Equal([21.5, 61.5], Flat(box.Run($"fit t.csv --json {flags}").Json.Get<double[][]>("centers")).Order());
    }

    [NeedsProgram("bash")]
    public void The_better_command_can_be_pasted()
    {
        box.Write("my $data.csv", Mixed.Replace("sex,city", "\"it's, \"\"odd\"\"\",\"two\nlines\""));
        string command = box.Run("fit -k 2 --json", "my $data.csv").Error.TrimEnd().Split('\n')[^1];
        using var shell = new Child("bash", ["-c", $"clustermcd() {{ dotnet '{Sandbox.Command}' \"$@\"; }}; {command}"], box.Folder);
        Assert.Equal(5, shell.Wait().Json.Get<string[]>("columns").Length);
    }

    [Theory]
    [InlineData("plan,sex\na,F\na,F\nb,M\nb,M", "--categories plan,sex")]
    [InlineData("x,y,z\n0,1,\n1,,2\n10,,\n11,,", "--exclude y,z")]
    public void Auto_gets_past_a_refusal_even_from_a_pipe(string table, string flags)
    {
        using var fit = new Child(
            "dotnet",
            [Sandbox.Command, "fit", "-", "-k", "2", "--auto", "--json"],
            input: System.Text.Encoding.UTF8.GetBytes(table)
        );
        Outcome outcome = fit.Wait();
        Assert.Equal([2, 2], outcome.Json.Get<int[]>("sizes"));
        Assert.Contains(flags, outcome.Error);
    }

    [Fact]
    public void Auto_alone_finds_the_cultivars_of_wine()
    {
        Assert.Equal(3, box.Run("fit --auto --json --out out.csv", Repository.Dataset("wine")).Json.Number("k"));
        string[][] rows = [.. box.Lines("out.csv").Skip(1).Select(line => line.Split(','))];
        (double rand, _) = Agreement.Of(
            [.. rows.Select(row => (int)row[^3][0] - 'A')],
            [.. rows.Select(row => int.Parse(row[^2]) - 1)]
        );
        Assert.InRange(rand, 0.89, 1);
    }
}
