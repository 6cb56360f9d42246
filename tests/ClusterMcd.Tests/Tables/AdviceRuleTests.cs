using ClusterMcd.Analysis.Advising;
using ClusterMcd.Cli.Printing;
using ClusterMcd.Tables.Requests;
using static ClusterMcd.Tests.Tables.Prepared;

namespace ClusterMcd.Tests.Tables;

/// <summary>Each rule on tables that it is for, mostly under names that give no hint, and on near misses.</summary>
public sealed class AdviceRuleTests
{
    private readonly Random random = new(1);

    /// <summary>Two measurements of two groups, in one unit.</summary>
    private string Pair(int row) =>
        FormattableString.Invariant($"{20 + row % 2 * 9 + random.Gaussian():0.00},{20 + row % 2 * 9 + random.Gaussian():0.00}");

    private double Amount(double spread) => Math.Round(100 * Math.Exp(spread * random.Gaussian()), 2);

    private string Beside(string name, Func<int, object> cell, string flags = "") =>
        AdvisedFor(Table($"p,{name},q,r", 120, row => $"{20 + row % 2 * 9.5},{cell(row)},{Pair(row)}"), flags);

    [Fact]
    public void Long_tails_are_logged_and_then_scaled_beside_other_units()
    {
        Assert.Equal("--log umsatz --scale standard", Beside("umsatz", _ => Amount(1.5)));
        Assert.Equal("--log umsatz --scale standard", Beside("umsatz", row => row % 3 == 0 ? 0 : row == 7 ? -30 : Amount(1.5)));
        Assert.Equal("--log umsatz", Beside("umsatz", row => row % 3 == 0 ? 0 : Amount(1.5), "--scale robust"));
        Assert.Equal("--log a,b", AdvisedFor(Table("a,b", 200, _ => $"{Amount(1.5)},{1000 * Amount(1.5)}")));
        string wide = Table("a,b,c,d,e,f,g", 200, _ => $"{string.Join(',', Enumerable.Range(0, 7).Select(_ => (int)Amount(1.5)))}");
        Assert.Equal("--log all", AdvisedFor(wide));
        Assert.Equal("--scale standard", Beside("u", _ => Amount(1.5), "--log u"));
    }

    [Fact]
    public void What_has_no_long_tail_is_not_logged()
    {
        Assert.DoesNotContain("--log", Beside("narrow", _ => Amount(0.3)));
        Assert.DoesNotContain("--log", Beside("far", row => row == 5 ? 1e6 : Amount(0.3)));
        Assert.DoesNotContain("--log", Beside("blobs", row => (row % 5 < 3 ? 7 : row % 5 * 30) + 4 * random.NextDouble()));
        Assert.DoesNotContain("--log", Beside("signed", _ => Amount(1.5) - 100));
        Assert.DoesNotContain("--log", Beside("rating", row => row % 4 == 0 ? Math.Min(10, 1 + row / 8) : 1));
        Assert.DoesNotContain("--log", Beside("bright", _ => 255 * Math.Pow(random.NextDouble(), 3)));
        Assert.Equal("", Beside("minor", _ => Amount(0.9) / 150));
        Assert.Equal("", Beside("umsatz", _ => Amount(1.5), "--scale none"));
        Assert.DoesNotContain("--log", Beside("umsatz", _ => Amount(1.5), "--objective weber"));
    }

    [Fact]
    public void A_code_for_missing_makes_no_tail() =>
        Assert.Equal("--na 9999", Beside("v", row => row % 8 == 0 ? 9999 : Amount(0.05) / 4));

    [Theory]
    [InlineData(14, 6, 50, "--scale standard")]
    [InlineData(40, 1, 1000, "--scale standard")]
    [InlineData(4, 1, 1000, "--scale standard")]
    [InlineData(40, 1, 20, "")]
    [InlineData(40, 20, 3, "")]
    public void Scaling_is_advised_however_many_columns_dominate(int wide, int narrow, double ratio, string flags)
    {
        double[] Row() => [.. random.Gaussians(wide + narrow).Select((value, column) => (9 + value) * (column < wide ? ratio : 1))];
        using var box = new Sandbox();
        Assert.Equal(flags, AdvisedFor(File.ReadAllText(box.Write("t.csv", Enumerable.Range(0, 80).Select(_ => Row())))));
    }

    [Fact]
    public void Pixels_and_principal_components_are_not_scaled()
    {
        string Advised(Func<int, int, double> value)
        {
            using var box = new Sandbox();
            double[] Row(int row) => [.. Enumerable.Range(0, 60).Select(column => value(row, column))];
            return AdvisedFor(File.ReadAllText(box.Write("t.csv", Enumerable.Range(0, 100).Select(Row))));
        }

        Assert.Equal("", Advised((row, column) => column < 30 ? 255 * random.NextDouble() : row == column ? 2.5 : 0));
        Assert.Equal("", Advised((row, column) => (row % 2 - 0.5) * Math.Pow(0.92, column)));
    }

    [Fact]
    public void A_rare_flag_is_kept_out_of_the_scaling()
    {
        Assert.Equal("--categories vip", Beside("vip", row => row % 15 == 0 ? 1 : 0, "--scale standard"));
        Assert.Equal("--scale standard --categories vip", Beside("vip", row => row % 15 == 0 ? 0 : 1));
        Assert.Equal("", Beside("vip", row => row % 15 == 0 ? 1 : 0, "--scale minmax"));
        Assert.Equal("", Beside("even", row => row % 3 == 0 ? 1 : 0, "--scale standard"));
        Assert.Equal("", Beside("share", row => row % 15 == 0 ? 1 : row % 7 / 50.0, "--scale standard"));
    }

    [Fact]
    public void One_heavy_row_does_not_hide_a_tail() =>
        Assert.Equal("--log a", AdvisedFor(Table("a,w", 200, row => $"{Amount(1.5)},{(row == 0 ? 1e6 : 1)}"), "--weight w"));

    [Fact]
    public void An_importance_keeps_advice_from_choosing_a_shape() =>
        Assert.Contains(Setting.Shape, BarredSettings.For(new HashSet<Setting> { Setting.Importance }, onWorkers: false));

    [Fact]
    public void Ranks_are_left_out_with_ties_and_gaps()
    {
        Assert.Equal("--exclude sija", Beside("sija", row => 1 + row * 2 / 3));
        Assert.Equal("--exclude sija", Beside("sija", row => 1 + row / 3 * 3));
        Assert.Equal("--exclude Rank", Beside("Rank", row => 1 + row * 7 % 120 / 2 * 2));
        Assert.DoesNotContain("--exclude", Beside("lapset", row => 1 + row / 9));
        Assert.DoesNotContain("--exclude", Beside("kesto", row => 1 + row * row / 130));
        Assert.DoesNotContain("--exclude", Beside("ikä", row => 18 + row * row / 200));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1_000)]
    [InlineData(1_000_000_000)]
    public void Times_since_1970_are_left_out_in_any_unit(long unit)
    {
        Assert.Equal("--exclude aika", Beside("aika", _ => (1_700_000_000L + random.Next(50) * 60) * unit));
        Assert.Equal("--exclude created_at", Beside("created_at", row => (900_000_000L + row * row / 4 * 200_000) * unit));
        Assert.DoesNotContain("--exclude", Beside("tulo", row => (800_000_000L + row * row * 70_000L) * unit));
    }

    [Fact]
    public void Months_and_codes_are_known_by_their_values()
    {
        Assert.Equal("--exclude kk", Beside("kk", _ => random.Next(1, 13)));
        Assert.Equal("--exclude kunta", Beside("kunta", _ => 2 * random.Next(200) + 1));
        Assert.Equal("--exclude Region", Beside("Region", _ => random.Next(1, 4)));
        Assert.Equal("--exclude weekday", Beside("weekday", _ => random.Next(7)));
        Assert.DoesNotContain("--exclude", Beside("score", row => row < 12 ? row + 1 : random.Next(5, 9)));
        Assert.DoesNotContain("--exclude", Beside("lines_of_code", row => 20 + row % 2 * 20 + random.Next(5)));
        Assert.DoesNotContain("--exclude", Beside("day", row => 20 + row % 2 * 20 + random.Next(5)));
        Assert.DoesNotContain("--exclude", Beside("ikä", _ => random.Next(18, 70)));
        Assert.DoesNotContain("--exclude", Beside("annos", row => 100 * (row / 2 % 6) + random.Next(9)));
        Assert.DoesNotContain("--exclude", Beside("related", row => row % 2 * 100 + random.Next(100)));
        Assert.DoesNotContain("--exclude", Beside("bell", _ => (int)(100 + 10 * Math.Pow(random.Gaussian(), 3))));
        Assert.DoesNotContain("--exclude", AdvisedFor(Table("a,b,c", 120, _ => $"{random.Next(90)},{Amount(0.1)},{Amount(0.1)}")));
    }

    [Fact]
    public void An_outcome_is_a_flag_with_gaps_or_in_the_last_column()
    {
        Assert.Equal("--exclude tulos", Beside("tulos", row => row > 100 ? "" : random.Next(2)));
        Assert.Equal("--exclude tulos", AdvisedFor(Table("p,q,tulos", 60, row => $"{Pair(row)},{random.Next(2)}")));
        Assert.Equal("", Beside("Churn", row => row % 3 == 0 ? "Yes" : "No"));
        Assert.DoesNotContain("--exclude", Beside("owner", _ => random.Next(2)));
        Assert.DoesNotContain("--exclude", Beside("cough,fever", row => row > 100 ? "," : $"{random.Next(2)},{random.Next(2)}"));
        Assert.DoesNotContain("--exclude", AdvisedFor(Table("p,q,u,v", 60, row => $"{Pair(row)},{random.Next(2)},{random.Next(2)}")));
    }

    [Theory]
    [InlineData("a\tkind\tb\tc\nc\td\tc\tc\n\tclass\t\t\n", "{0}\tk{1}\t{2}", "")]
    [InlineData("a\tkind\tb\tc\nc\tc\tc\tc\n\tmeta\t\t\n", "{0}\t{1}\t{2}", "--exclude kind")]
    [InlineData("a\tkind\tb\tc\nc\td\tc\tc\n", "{0}\tk{1}\t{2}", "--categories kind")]
    [InlineData("a\tcD#kind\tb\tc\n", "{0}\tk{1}\t{2}", "")]
    [InlineData("@relation r\n@attribute a real\n@attribute b real\n@attribute play {k0,k1,k2}\n@data\n", "{0},{0},k{1}", "")]
    public void A_declared_class_is_carried_along(string head, string line, string flags)
    {
        string Row(int row) => string.Format(null, line, row % 4, row % 3, $"{row % 5}\t{row % 4}");
        Assert.Equal(flags, AdvisedFor(head + string.Join('\n', Enumerable.Range(0, 30).Select(Row))));
    }

    [Fact]
    public void Tick_boxes_are_found_beside_numbers_and_as_ones()
    {
        string Box(int row, int every, string mark) => row % every == 0 ? mark : "";
        Assert.Equal("--ticks u,v", AdvisedFor(Table("p,q,u,v", 40, row => $"{Pair(row)},{Box(row, 2, "x")},{Box(row, 3, "✓")}")));
        Assert.Equal("--ticks u,v", AdvisedFor(Table("p,q,u,v", 40, row => $"{Pair(row)},{Box(row, 2, "1")},{Box(row, 3, "1")}")));
        Assert.Contains("give --ticks u,v", Refusal(Table("id,u,v", 40, row => $"{row},{Box(row, 2, "1")},{Box(row + 1, 2, "1")}"), ""));
        Assert.Equal("", AdvisedFor(Table("p,q,u,v", 40, row => $"{Pair(row)},{(row == 3 ? "" : "kg")},{(row == 5 ? "" : "EUR")}")));
    }

    [Fact]
    public void Sensors_that_start_late_and_columns_that_the_user_has_named_are_no_tick_boxes()
    {
        string Sensor(int row) => row % 4 == 0 ? "" : row < 1100 ? "5" : $"{row}";
        Assert.DoesNotContain("--ticks", AdvisedFor(Table("p,q,u,v", 1300, row => $"{Pair(row)},{Sensor(row)},{Sensor(row)}")));
        string boxes = Table("p,q,u,v", 40, row => $"{Pair(row)},{(row % 2 == 0 ? 1 : "")},{(row % 3 == 0 ? 1 : "")}");
        Assert.DoesNotContain("--ticks", AdvisedFor(boxes, "--categories u,v"));
        Assert.DoesNotContain("--ticks", AdvisedFor(boxes, "--log u"));
    }

    [Fact]
    public void An_unknown_word_for_no_is_pointed_out()
    {
        using var table = new Prepared("a,b,c,d\nja,1.00,kyllä,x\nnein,0.00,ei,\nja,1.00,,X", "--ticks a,b,c,d");
        Assert.Equal([[1, 1, 1, 1], [0, 0, 1, 0], [1, 1, 0, 1]], table.Rows);
        Assert.Contains("count as a tick in \"c\".", Assert.Single(table.Advice).Text.ToString());
    }

    [Fact]
    public void Wordy_levels_are_a_category_and_a_class_is_none_even_where_no_number_is()
    {
        string text = Table("job,sex,Class", 120, row => $"works in the field number {row % 12},s{row % 2},c{row % 3}");
        Assert.EndsWith("give --categories job,sex", Refusal(text, ""));
    }

    [Fact]
    public void A_long_log_is_noticed_though_its_first_rows_seldom_repeat()
    {
        using var table = new Prepared(Table("customer,day,p,q", 3000, row => $"C{random.Next(2000)},2025-03-01,{Pair(row)}"));
        Assert.Contains("repeats: the first 999 rows", table.Advice[0].Text.ToString());
    }

    [Theory]
    [InlineData("the {0} came on day {1} or so", "tähdet", 5, "--text body")]
    [InlineData("我的{0}第{1}天还没有送到家里", "星", 5, "--text body")]
    [InlineData("the {0} came on day {1} or so", "price", 37, "")]
    public void Text_is_taken_beside_a_rating_but_not_beside_a_measurement(string frame, string name, int values, string flags)
    {
        string text = Table($"body,{name}", 40, row => $"{string.Format(null, frame, "box", row)},{row * 7 % values}.5");
        Assert.Equal(flags, AdvisedFor(text));
        Assert.Equal("", AdvisedFor(text, "--scale standard"));
    }

    [Theory]
    [InlineData("asiakas,pvm", "A{0},2025-03-{1:00}", true)]
    [InlineData("customer_id,item", "{0}00,i{1}", true)]
    [InlineData("order_id,CustomerID", "{2},{0}00", false)]
    [InlineData("order_id,CustomerID,pvm", "{2},{0}00,2025-03-{1:00}", true)]
    [InlineData("name,town,pvm", "n{2},T{0},2025-03-{1:00}", false)]
    [InlineData("state,year", "T{0},200{1}", true)]
    [InlineData("town,kind", "T{0},k{1}", false)]
    public void A_log_is_noticed_by_its_repeating_key(string header, string line, bool isLog)
    {
        string text = Table($"{header},p,q", 90, row => $"{string.Format(null, line, row % 15, 1 + row % 7, row)},{Pair(row)}");
        using var table = new Prepared(text, header.EndsWith("year", StringComparison.Ordinal) ? "--exclude year" : "");
        string advice = string.Join('\n', table.Advice.Select(each => FlagSpelling.Spell(each.Text)));
        Assert.Equal(isLog, advice.Contains("repeats: 90 rows have only 15 values"));
        Assert.DoesNotContain("--categories asiakas", advice);
    }

    [Fact]
    public void Sentences_under_one_name_are_one_column()
    {
        string text = Table("text", 20, row => $"Der Betrag und die Zahlung {(row % 2 == 0 ? "ist auch" : "fehlt")} am Tag t{row}");
        Assert.Contains("--text text", Refusal(text, ""));
    }
}
