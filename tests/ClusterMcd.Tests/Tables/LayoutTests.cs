using System.Text;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tests.Tables;

/// <summary>Tables as statistical offices, survey tools and instruments export them. Each kind is followed by its near misses.</summary>
public class LayoutTests
{
    private static Loaded Check(
        string text,
        string expected,
        string note,
        TableFormat? format = null,
        MissingPolicy missing = default
    )
    {
        Loaded loaded = Loaded.From(text, format, missing: missing);
        Assert.Equal(expected, loaded.Shown);
        if (note is ['!', .. var absent])
            Assert.DoesNotContain(absent, loaded.Notes);
        else
            Assert.Contains(note, loaded.Notes);
        return loaded;
    }

    [Theory]
    [InlineData("country,2019,2018,2017\nA,1,1,1\nB,2,1,1\nC,9,9,9\nD,10,9,9", "2019,2018,2017: 1 1 1|2 1 1|9 9 9|10 9 9")]
    [InlineData("Land;1990;2020;2005\nA;1,5;1;1\nB;2;1;1", "1990,2020,2005: 1.5 1 1|2 1 1")]
    [InlineData("gene,10,20,30\ng1,0,1,0\ng2,0,2,0\ng3,5,0,5\ng4,5,1,5", "10,20,30: 0 1 0|0 2 0|5 0 5|5 1 5")]
    [InlineData("well\t0\t5\t15\t60\nA\t.1\t.3\t.2\t.1\nB\t.4\t.1\t.2\t.3", "0,5,15,60: 0.1 0.3 0.2 0.1|0.4 0.1 0.2 0.3")]
    [InlineData(
        "sample,400,402,404\nA,0.1,0.1,0.1\nB,0.2,0.1,0.1\nC,0.9,0.9,0.9",
        "400,402,404: 0.1 0.1 0.1|0.2 0.1 0.1|0.9 0.9 0.9"
    )]
    [InlineData("9.5,9,8.5,8,7.5,7\n3,9,4,8,1,2\n7,2,9,3,8,1", "9.5,9,8.5,8,7.5,7: 3 9 4 8 1 2|7 2 9 3 8 1")]
    [InlineData("id,400,410,420\n7,0.5,0.1,0.3\n3,0.2,0.6,0.1\n9,0.2,0.6,0.4", "400,410,420: 0.5 0.1 0.3|0.2 0.6 0.1|0.2 0.6 0.4")]
    public void Numbers_that_are_unlike_the_rows_name_the_columns(string text, string expected) =>
        Check(text, expected, "--header no");

    [Theory]
    [InlineData("1,2,3\n4,5,6\n7,8,9", "column1,column2,column3: 1 2 3|4 5 6|7 8 9", "!--header")]
    [InlineData("2019,2018\n2001,2005\n1999,2020", "column1,column2: 2019 2018|2001 2005|1999 2020", "!--header")]
    [InlineData("A,5,3,9\nB,4,7,1\nC,8,2,6", "column2,column3,column4: 5 3 9|4 7 1|8 2 6", "!--header")]
    [InlineData("1,2,3\n5,9,4\n7,8,12", "column1,column2,column3: 1 2 3|5 9 4|7 8 12", "--header yes")]
    [InlineData("100,200\n1.5,2.5\n1.2,2.2", "column1,column2: 100 200|1.5 2.5|1.2 2.2", "--header yes")]
    public void Other_first_rows_stay_data_with_a_note_if_in_doubt(string text, string expected, string note) =>
        Check(text, expected, note);

    [Theory]
    [InlineData("Shops survey\n1,10\n2,90\n8,10\n9,90")]
    [InlineData("Area and staff\r\n120,10\r\n-3,25")]
    public void Whole_numbers_under_a_title_are_not_taken_for_decimals(string text)
    {
        Assert.Matches("line 2: .*--decimal , .*--delimiter ,", Loaded.Refusal(text));
        Assert.Equal(2, Loaded.From(text, new(Delimiter: ',')).Columns.Length);
        Assert.Equal(2, Loaded.From(text, new() { SkipRows = 1 }).Columns.Length);
        Assert.Single(Loaded.From(text, new(DecimalMark: ',')).Columns);
    }

    [Theory]
    [InlineData("Shops\n1,10\n2,9\n8,100", "column1,column2: 1 10|2 9|8 100", "Passed over 1 line")]
    [InlineData("Unit price\n1,05\n2,90", "Unit price: 1.05|2.9", "!--delimiter")]
    [InlineData("Unit price\n1,5\n2\n2,25", "Unit price: 1.5|2|2.25", "!--delimiter")]
    [InlineData("price\n1,10\n2,90", "price: 1.1|2.9", "--delimiter ,")]
    public void The_digits_after_the_comma_may_settle_it(string text, string expected, string note) => Check(text, expected, note);

    [Theory]
    [InlineData("resp,score,brands\na,1.5,\"1,3\"\nb,2.5,2\nc,8.5,\"2,5\"\nd,9.5,4", "score: 1.5|2.5|8.5|9.5", "lists of choices")]
    [InlineData("age,brands\n31,\"1,3\"\n45,2\n28,\"2,4,5\"", "age: 31|45|28", "lists of choices")]
    [InlineData("age,brands\n31,1;3\n45,2\n28,4", "age: 31|45|28", "lists of choices")]
    [InlineData("age,size\n31,\"1,3\"\n45,2", "age,size: 31 1.3|45 2", "!choices")]
    [InlineData("x,y\n1.5,\"1,05\"\n2.5,2", "x,y: 1.5 1.05|2.5 2", "!choices")]
    [InlineData("x,y\n1.5,\"1,300\"\n2.5,2", "x,y: 1.5 1300|2.5 2", "!choices")]
    public void A_list_of_choices_is_text(string text, string expected, string note) => Check(text, expected, note);

    [Theory]
    [InlineData("Customer Key", "87001 12002 86003 11004")]
    [InlineData("ID#", "7 3 9 1")]
    [InlineData("CLIENTNUM", "768805383 818770008 713982108 769911858")]
    [InlineData("storenum", "4 1 9 7")]
    [InlineData("Cust Code", "771 120 771 903")]
    [InlineData("SKU", "40011 90022 10033 70044")]
    [InlineData("FIPS", "1001 6037 4013 8031")]
    [InlineData("PIN Code", "560001 110002 400003 600004")]
    [InlineData("Sample Number", "1 2 3 4")]
    [InlineData("Roll No", "11 14 13 19")]
    [InlineData("Kundennummer", "5 81 7 30")]
    [InlineData("meterRef", "90017 10044 50021 70098")]
    [InlineData("who", "14 3 21 8 1 17 6 11 20 2 9 15 4 19 12 7 22 5 18 10 16")]
    public void A_key_is_left_out_with_the_flag_that_brings_it_back(string name, string values)
    {
        Loaded loaded = Loaded.From($"{name},x\n" + string.Concat(values.Split(' ').Select(value => $"{value},0.5\n")));
        Assert.Equal(["x"], loaded.Columns);
        Assert.Contains($"{name}. --columns overrides", loaded.Notes);
    }

    [Theory]
    [InlineData("Number of visits", "4 1 9 7", false)]
    [InlineData("num_orders", "4 1 9 7", false)]
    [InlineData("visits_num", "4 1 9 7", false)]
    [InlineData("Lines of code", "400 120 977 71", false)]
    [InlineData("education-num", "13 9 13 7", false)]
    [InlineData("key", "0 5 5 11", false)]
    [InlineData("platinum", "4 1 9 7", false)]
    [InlineData("NO", "40 12 97 7", false)]
    [InlineData("Year", "2019 2020 2018 2021", false)]
    [InlineData("age", "14 3 21 8 1 17 6 11 20 2 9 15 4 19 12 7 22 5 18 10 16", false)]
    [InlineData("storenum", "4 1 4 7", true)]
    public void A_measurement_is_kept(string name, string values, bool isInDoubt)
    {
        Loaded loaded = Loaded.From($"{name},x\n" + string.Concat(values.Split(' ').Select(value => $"{value},0.5\n")));
        Assert.Equal([name, "x"], loaded.Columns);
        Assert.Equal(isInDoubt, loaded.Notes.Contains($"--exclude {name}"));
    }

    [Theory]
    [InlineData("1\t2\t1\n1\t\t3\t1\n9\t8\t2\n9\t9\t2", "column1,column2,column3: 1 2 1|1 3 1|9 8 2|9 9 2", "Doubled tabs")]
    [InlineData("name\t\t\tx\ty\nAnn\t\t\t1\t2\nChristabel\t3\t\t4\nBartholomew\t\t5\t6", "x,y: 1 2|3 4|5 6", "Doubled tabs")]
    [InlineData("x\ty\tz\n1\t\t2\n3\t4\t\t5\n6\t7\t8", "x,y,z: 3 4 5|6 7 8", "Doubled tabs")]
    [InlineData("x\ty\tz\n1\t\t2\n\t3\t4\n5\t6\t7\t", "x,y,z: 5 6 7", "Skipped 2 rows")]
    public void Doubled_tabs_are_one_where_the_row_would_be_too_long(string text, string expected, string note) =>
        Check(text, expected, note);

    [Theory]
    [InlineData("E,5,..\n,,\nData from database: Indicators,,\nLast Updated: 01/01/2025,,", "Skipped 1 row")]
    [InlineData("E,...,5\n\nMade by the office", "line 6")]
    [InlineData("Source: Census, 2021, table 4, revised", "line 4")]
    [InlineData("(2 rows)", "--keep-footer")]
    [InlineData("Figures are rounded to whole numbers,,", "--keep-footer")]
    [InlineData("Bosnia and Herzegovina,,", "Skipped 1 row")]
    public void Remarks_below_the_table_are_no_rows(string end, string note) =>
        Check("Country,gdp,jobless\nA,1,1\nB,2,1\n" + end, "gdp,jobless: 1 1|2 1", note);

    [Fact]
    public void Remarks_get_no_imputed_values_however_long_the_file()
    {
        const string End = ",,\nData from database: Indicators,,\nLast Updated: 01/01/2025,,\n";
        Check("Country,gdp,jobless\nA,1,1\nB,3,1\nC,,\n" + End, "gdp,jobless: 1 1|3 1|2 1", "line 6", missing: MissingPolicy.Impute);
        string text = "Country,gdp,jobless\n" + string.Concat(Enumerable.Repeat("\"two\nlines\",1,2\n", 80_000)) + End;
        foreach (
            byte[] bytes in new[] { Encoding.UTF8.GetBytes(text), FormTests.Gzip([0xFF, 0xFE, .. Encoding.Unicode.GetBytes(text)]) }
        )
        {
            Assert.Equal(80_000, Loaded.From(bytes, missing: MissingPolicy.Impute).Rows.Length);
            Assert.Equal(80_002, Loaded.From(bytes, new() { KeepsFooter = true }, missing: MissingPolicy.Impute).Rows.Length);
        }
    }

    [Theory]
    [InlineData("name,x,y\nA,1,10\nB,2,30\nTotal,3,40", "x,y: 1 10|2 30", "--keep-footer")]
    [InlineData("name;x;y\nA;1,25;10\nB;2,25;30\nGesamt;3,5;\n\nQuelle: Amt", "x,y: 1.25 10|2.25 30", "Line 4 of")]
    [InlineData("id,x,rate\n1,1,0.5\n2,2,0.7\nGrand Total:,3,0.6", "x,rate: 1 0.5|2 0.7", "is left out")]
    [InlineData("name,x,y\nShell,1,10\nBP,2,30\nTotal,4,20", "x,y: 1 10|2 30|4 20", "looks like a row of totals")]
    [InlineData("name,x,y\nA,1,10\nB,2,30\n,3,40", "x,y: 1 10|2 30|3 40", "looks like a row of totals")]
    [InlineData("name,x,y\nA,1,10\nB,2,30\nC,3,40", "x,y: 1 10|2 30|3 40", "!totals")]
    public void A_row_of_totals_needs_both_its_label_and_its_sums(string text, string expected, string note) =>
        Check(text, expected, note);

    [Theory]
    [InlineData("unit,geo\\time\t2018 \t2019 \nPC,AA\t1.0 \t1.0 \nPC,BB\t2.0 \t1.0 p\nPC,EE\t: \t5.0 ", "2018,2019: 1 1|2 1")]
    [InlineData("geo,a,b\nAA,1.5 b,1 ep\nBB,2 d,3 u\nEE,: c,5", "a,b: 1.5 1|2 3")]
    [InlineData("geo;a;b\nAA;1,5 e;1\nBB;2;3", "a,b: 1.5 1|2 3")]
    public void Statistical_flags_are_ignored(string text, string expected) => Check(text, expected, "flags");

    [Fact]
    public void A_unit_is_no_flag() => Assert.Contains("give --na '3 m'", Loaded.Refusal("x,y\n1,2\n2,3 m\n4,5\n"));

    [Theory]
    [InlineData(
        "ResponseId,Q1,Q2\nResponse ID,How tasty?,How cheap?\n\"{\"\"Id\"\":1}\",\"{\"\"Id\"\":2}\",\"{\"\"Id\"\":3}\"",
        "Q1,Q2",
        "2 rows"
    )]
    [InlineData("kind\tx\ty\nd\tc\tc\nclass\t\t", "x,y", "2 rows")]
    [InlineData(
        "Start,Time (in seconds),Q2\nStart Date,Time that it took (in seconds),How cheap was it?",
        "Time (in seconds),Q2",
        "1 row"
    )]
    [InlineData("site,Wind speed at mast,Air temperature\n,m/s,°C", "Wind speed at mast,Air temperature", "--skip-rows 1")]
    public void Rows_that_explain_the_header_are_passed_over(string top, string columns, string note)
    {
        string rows = "\nR_1,1,1\nR_2,2,1\nR_3,4,5\nR_4,5,5".Replace(',', top.Contains('\t') ? '\t' : ',');
        Assert.Contains("under the header", Check(top + rows, $"{columns}: 1 1|2 1|4 5|5 5", note).Notes);
    }

    [Fact]
    public void A_first_row_with_gaps_explains_nothing() => Check("name,x,y\nA,NA,\nB,1,2\nC,3,4", "x,y: 1 2|3 4", "Skipped 1 row");

    [Fact]
    public void Skipped_lines_may_hold_anything_and_still_count()
    {
        const string Text = "a \"quote that stays open\r\n1,2\r\n\r\nx,y\r\n3,4\r\n5,oops\r\n7,8\r\n";
        var format = new TableFormat { SkipRows = 3 };
        foreach (Encoding encoding in new[] { Encoding.UTF8, Encoding.Unicode })
        {
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(Text)];
            Assert.Contains("line 6, column 2", Assert.Throws<DataException>(() => Loaded.From(bytes, format)).Message);
            Assert.Equal("x,y: 3 4|7 8", Loaded.From(bytes, format with { Missing = format.Missing.With(["OOPS"]) }).Shown);
        }

        Assert.Contains("--skip-rows", Loaded.Refusal(Text, new() { SkipRows = 9 }));
    }

    [Theory]
    [InlineData("x,y\n1,10\n-200,-200\n2,-200.0\n3,200", "-200", "x,y: 1 10|3 200")]
    [InlineData("x;y\n1,5;10\n-99,90;1\n2;3", "-99.9", "x,y: 1.5 10|2 3")]
    [InlineData("x,y\nn.d.,1\nN.D.,2\nn.d.,3\n4,5", "n.d.", "x,y: 4 5")]
    [InlineData("x,y\n1,Inf\n2,3", "inf", "x,y: 2 3")]
    public void The_user_names_more_missing_values(string text, string mark, string expected) =>
        Check(text, expected, "Skipped", new() { Missing = MissingMarks.Usual.With([mark]) });

    [Theory]
    [InlineData("１２", 12)]
    [InlineData("－１，２３４．５", -1234.5)]
    [InlineData("٤٢", 42)]
    [InlineData("5-", -5)]
    [InlineData("1.234,50-", -1234.5)]
    [InlineData("$7.5-", -7.5)]
    [InlineData("5.-", 5)]
    public void Numbers_of_other_scripts_and_ledgers_are_read(string cell, double value) =>
        Assert.Equal(value, Loaded.From($"x\ty\n1\t1\n{cell}\t2\n").Rows[1][0]);

    [Theory]
    [InlineData("-5-")]
    [InlineData("5-7")]
    [InlineData("2²")]
    public void Their_look_alikes_are_not(string cell) =>
        Assert.Contains("not a number", Loaded.Refusal($"x\ty\n1\t1\n{cell}\t2\n3\t3\n"));

    [Theory]
    [InlineData("\"[0.1, 0.2]\"", "\"[3,-4e0]\"")]
    [InlineData("\"[ 0.1\n  0.2 ]\"", "[3. -4.]")]
    [InlineData("\"{0.1,0.2}\"", "\"(3, -4)\"")]
    public void A_vector_in_a_cell_is_a_column_for_each_entry(string first, string second)
    {
        Check($"id,text,v\n1,a,{first}\n2,b,{second}\n3,c,\n", "v[0],v[1]: 0.1 0.2|3 -4", "Skipped 1 row with missing values (v: 1)");
        string beside = $"x,v\n7,{first}\n9,{second}\n";
        Check(beside, "x: 7|9", "--columns v");
        Assert.Equal("v[0],v[1],x: 0.1 0.2 7|3 -4 9", Loaded.From(beside, columns: new(["v,x"], [])).Shown);
    }

    [Fact]
    public void A_vector_of_another_length_is_named() =>
        Assert.Contains(
            "line 4, column 2 (v): the vector has a length of 3, not 2",
            Loaded.Refusal("n,v\na,[1 2]\nb,[3 4]\nc,[5 6 7]\n")
        );

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(512)]
    [InlineData(70_000)]
    public void Every_member_of_a_gzip_file_is_read(int zeros)
    {
        var random = new Random(zeros);
        byte[] Member(int rows) =>
            FormTests.Gzip(
                Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(0, rows).Select(_ => $"{random.NextDouble():F6},1\n")))
            );
        byte[] first = Member(9000);
        byte[] second = Member(2);
        byte[] gap = new byte[zeros];
        Assert.Equal(18_004, Loaded.From([.. first, .. gap, .. second, .. second, .. gap, .. first, .. gap]).Rows.Length);
        Assert.Contains("damaged", Loaded.Refusal([.. first, .. gap, 0x1F, 0x8C, .. second[2..]]));
        Assert.Contains("damaged", Loaded.Refusal([.. first, .. gap, .. second[1..]]));
        Assert.Contains("damaged", Loaded.Refusal([.. first, .. gap, .. second[..^3]]));
    }

    [Theory]
    [InlineData("ÿþ")]
    [InlineData("þÿ")]
    [InlineData("ï»¿")]
    public void A_line_that_starts_like_a_byte_order_mark_is_a_row(string start)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(
            "né,x,y\n" + string.Concat(Enumerable.Range(0, 200_000).Select(row => $"{start},{row}.5,1\n"))
        );
        foreach (int threads in new[] { 1, 3 })
            Assert.Equal(Enumerable.Range(0, 200_000), Loaded.From(bytes, threads: threads).Rows.Select(row => (int)row[0]));
    }

    [Fact]
    public void Random_tables_in_random_dialects_are_read_back_exactly() => Verify.ForSeeds(60, random =>
        {
            T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
            char delimiter = Pick(',', ';', '\t', '|');
            string end = Pick("\n", "\r\n", "\r");
            char mark = Pick('.', ',');
            bool quotesAll = random.Next(4) == 0;
            string Cell(string text) =>
                quotesAll || text.AsSpan().ContainsAny($"{delimiter}\"\r\n") ? $"\"{text.Replace("\"", "\"\"")}\"" : text;

            // Every tenth is long enough for threads.
            int width = random.Next(2, 7);
            double[][] rows = new double[random.Next(10) == 0 ? 90_000 : random.Next(3, 300)][];
            var text = new StringBuilder(Pick("", $"Export of the north{end}{end}", $"# made by a script{end}"));
            text.AppendJoin(delimiter, Enumerable.Range(0, width).Select(column => Cell($"größe{column}")).Prepend("name"))
                .Append(end);
            for (int row = 0; row < rows.Length; row++)
            {
                double Value() =>
                    random.Next(200) == 0 && row > 1 ? double.NaN : Math.Round(1e5 * (random.NextDouble() - 0.5), Pick(1, 2, 10));
                rows[row] = [.. Enumerable.Range(0, width).Select(_ => Value())];
                IEnumerable<string> numbers = rows[row].Select(value =>
                    double.IsNaN(value) ? Pick("", "NA", "..") : FormattableString.Invariant($"{value}").Replace('.', mark)
                );
                string name = Pick("Ann", "Çé", "a, b; c", "say \"hi\"", "two\nlines", "1,2\r\n3,4 x");
                text.AppendJoin(delimiter, numbers.Prepend(name).Select(Cell)).Append(end).Append(random.Next(500) == 0 ? end : "");
            }

            text.Append(Pick("", $"{end}Source: our own{end}"));
            Encoding encoding = Pick(Encoding.UTF8, new UTF8Encoding(false), Encoding.Unicode, Encoding.Latin1);
            byte[] bytes = [.. encoding.GetPreamble(), .. encoding.GetBytes(text.ToString())];
            bytes = random.Next(4) == 0 ? FormTests.Gzip(bytes) : bytes;
            double[] expected = [.. rows.Where(row => !row.Any(double.IsNaN)).SelectMany(row => row)];
            foreach (int threads in new[] { 1, 4 })
                Assert.True(
                    expected.SequenceEqual(Loaded.From(bytes, threads: threads).Rows.SelectMany(row => row)),
                    $"{text}"[..100]
                );
        });
}
