using System.Text.Json;
using ClusterMcd.Tests.Tables;

namespace ClusterMcd.Tests.Cli;

public sealed class TextTests : IDisposable
{
    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [Theory]
    [InlineData("Cats purr", "the CATS, purring!", "dogs bark", "Dogs' dinner", "cats")]
    [InlineData("Кошки спят", "КОШКИ едят", "собаки лают", "Собаки бегут", "кошки")]
    [InlineData("बिल्ली सोती", "बिल्ली खाती", "कुत्ता भौंकता", "कुत्ता दौड़ता", "बिल्ली")]
    public void Texts_are_clustered_named_and_predicted(string first, string second, string third, string fourth, string term)
    {
        box.Write("t.csv", $"id,note\n1,\"{first}\"\n2,\"{second}\"\n3,{third}\n4,{fourth}\n5,of the 42\n6,\n");
        Outcome fit = box.Run("fit t.csv --text note -k 2 --model model.json --out fit.csv --report report.html").Succeeded();
        Assert.Contains("(cosine)", fit.Output);
        Assert.Contains($"2  {term}, ", fit.Output);
        Assert.Contains(((string[])[first, second]), text => fit.Output.Contains($"\"{text}\""));
        Assert.Contains("2 texts got no cluster", fit.Error);
        string[] labels = [.. box.Lines("fit.csv").Skip(1).Select(line => line.Split(',')[^2])];
        Assert.Equal([labels[0], labels[0], labels[2], labels[2], "", ""], labels);
        Assert.NotEqual(labels[0], labels[2]);
        Assert.Equal(box.Lines("fit.csv"), box.Run("predict model.json t.csv").Lines);
        Assert.Contains(first, System.Net.WebUtility.HtmlDecode(File.ReadAllText(box["report.html"])));
    }

    [Fact]
    public void A_saved_vocabulary_gives_the_hand_worked_distance()
    {
        // A model of version 2 does not normalize, so full-width letters are no term of it.
        box.Write("new.csv", "note\nbark at cats ｂａｒｋ\nunknown words\ncats cats\n");
        Outcome outcome = box.Run("predict", Repository.Fixture("model-v2-text.json"), "new.csv");
        Assert.Equal(1 - 0.8, Repository.Number(outcome.Lines[1].Split(',')[^1]), 1e-12);
        Assert.Equal(["unknown words,,", "cats cats,1,0"], outcome.Lines[2..]);
        Assert.Contains("1 text got no cluster", outcome.Error);
    }

    [Theory]
    [InlineData("--text note --scale standard", 2, "no --columns, --categories or --scale")]
    [InlineData("--text nope", 1, "which --text names")]
    [InlineData("--text x", 1, "has no words")]
    [InlineData("--exclude x", 1, "--text note")]
    public void What_cannot_work_is_explained(string flags, int code, string message)
    {
        box.Write("t.csv", "x,note\n1,cats purr all day long\n2,dogs bark all night long\n");
        box.Run($"fit t.csv -k 2 {flags}").Failed(code, message);
    }

    [Theory]
    [InlineData("coordinate real general\n% note\n2 2 3\n2 1 1.5\n\n1 2 -2\n2 1 1.5", "0 -2|3 0")]
    [InlineData("coordinate pattern symmetric\r\n2 2 2\r\n1 1\r\n2 1\r\n", "1 1|1 0")]
    [InlineData("coordinate integer skew-symmetric\n2 2 1\n2\t1  4", "0 -4|4 0")]
    [InlineData("array real general\n2 2\n1\n2\n0\n4", "1 0|2 4")]
    [InlineData("array real symmetric\n2 2\n1\n2\n4", "1 2|2 4")]
    public void Matrix_market_files_are_read(string body, string rows) =>
        Assert.Equal($"column1,column2: {rows}", Loaded.From($"%%MatrixMarket matrix {body}").Shown);

    [Theory]
    [InlineData("coordinate complex general\n1 1 1\n1 1 1 1", "line 1: only a matrix of real")]
    [InlineData("coordinate real general\n2 2 2\n1 1 1", "announces 2 entries, but has 1")]
    [InlineData("coordinate real general\n2 2 1\n1 1 1\n2 2 1", "line 4: the matrix goes on")]
    [InlineData("coordinate real general\n2 2 1\n0 1 1", "line 3: the row is 0")]
    [InlineData("coordinate real general\n2 2 1\n1 1 nan", "line 3: \"1 1 nan\" is not 3 numbers")]
    [InlineData("coordinate real general\n2 9999999999 1\n1 1 1", "the number of columns")]
    public void A_damaged_matrix_is_refused(string body, string message) =>
        Assert.Contains(message, Loaded.Refusal($"%%MatrixMarket matrix {body}"));

    [Theory]
    [InlineData("", 1)]
    [InlineData("--exclude column2 --weight column3", 2)]
    [InlineData("--scale minmax", 1.0 / 121)]
    public void A_matrix_goes_through_fit_and_predict(string flags, double cost)
    {
        box.Write(
            "t.mtx",
            "%%MatrixMarket matrix coordinate real general\n4 3 7\n2 1 1\n3 1 10\n4 1 11\n1 3 2\n2 3 2\n3 3 2\n4 3 2\n"
        );
        JsonElement fit = box.Run($"fit t.mtx -k 2 --json --out fit.csv --model model.json --report report.html {flags}").Json;
        Verify.Close(cost, fit.Number("cost"));
        Assert.Equal("row,cluster,distance", box.Lines("fit.csv")[0]);
        Assert.Equal(box.Lines("fit.csv"), box.Run("predict model.json t.mtx").Lines);
    }

    [Theory]
    [InlineData("note\ncats purr, often\ncats 1 2 3\ndogs bark; loudly\ndogs run")]
    [InlineData("note\n#cats purr\n# cats eat\ndogs bark\n#1 dogs")]
    [InlineData("Our notes\nwho,note\na,cats purr; 1\nb,cats eat; 2\nc,dogs bark; 3\nd,dogs run; 4")]
    [InlineData("who;note\na;cats purr, 1\nb;cats eat, 2\nc;dogs bark, 3\nd;dogs run, 4")]
    public void Delimiters_within_prose_do_not_mislead(string table)
    {
        box.Write("t.csv", table);
        Assert.Equal([2, 2], box.Run("fit t.csv --text note -k 2 --json").Json.Get<int[]>("sizes"));
    }

    [Fact]
    public void Plain_lines_are_texts()
    {
        box.Write("t.txt", "cats purr\ncats eat a lot\ndogs bark\ndogs run\n");
        Assert.Equal([2, 2], box.Run("fit t.txt --text column1 --header no -k 2 --json").Json.Get<int[]>("sizes"));
        box.Write("t.csv", "note\n猫が寝る\n犬が走る\n猫が食べる\n");
        Assert.Equal([2, 1], box.Run("fit t.csv --text note -k 2 --json").Json.Get<int[]>("sizes"));
    }
}
