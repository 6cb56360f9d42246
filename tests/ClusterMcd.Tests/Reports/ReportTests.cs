using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;
using ClusterMcd.Clustering;
using ClusterMcd.Reports;
using ClusterMcd.Tests.Clustering;

namespace ClusterMcd.Tests.Reports;

public sealed class ReportTests : IDisposable
{
    private const string Script = "<script>document.title='run'</script>";

    // The report forbids scripts, so a page around it looks at what the browser made of it.
    private const string Inspector = """
        <iframe src="report.html" width="1100" height="800" onload="
          const page = this.contentDocument, all = selector => [...page.querySelectorAll(selector)];
          document.getElementById('found').textContent = JSON.stringify({
            title: page.title,
            scripts: all('script, img').length,
            headers: all('th').map(cell => cell.innerText),
            labels: all('#map text').map(text => text.textContent),
            plots: all('svg').filter(svg => svg.getBoundingClientRect().height > 200 && svg.getBBox().width > 100).map(svg => svg.id),
            marks: all('#map ellipse, #map polygon, #map rect').length,
          })"></iframe><pre id="found"></pre>
        """;

    private readonly Sandbox box = new();

    public void Dispose() => box.Dispose();

    [NeedsProgram("chromium")]
    public void The_report_renders_in_a_browser_and_shows_markup_as_text()
    {
        box.Write("t.csv", Samples.Blobs(300, 2, 3, 20, out _), $"{Script},<img src=x>");
        box.Run("fit t.csv --report report.html").Succeeded();
        string[] flags =
        [
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--allow-file-access-from-files",
            $"--user-data-dir={box["profile"]}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ];
        string dom = Child
            .Run("chromium", [.. flags, "--dump-dom", "file://" + box.Write("inspector.html", Inspector)])
            .Succeeded()
            .Output;

        JsonElement found = JsonDocument
            .Parse(WebUtility.HtmlDecode(Regex.Match(dom, "<pre id=\"found\">(.*)</pre>").Groups[1].Value))
            .RootElement;
        Assert.Equal(("3 clusters in t.csv", 0), (found.Text("title"), found.Number("scripts")));
        Assert.Contains(Script, found.Get<string[]>("headers"));
        Assert.Contains(Script, found.Get<string[]>("labels"));
        Assert.Equal(["map", "silhouette", "curve", "sizes", "trace"], found.Get<string[]>("plots"));
        Assert.InRange(found.Number("marks"), 300, 320);
    }

    [Theory]
    [InlineData(1, "-k 3 --outlier-distance 2")]
    [InlineData(2, "-k 1 --objective cosine")]
    [InlineData(60, "-k 100 --effort fast --scale standard")]
    public void The_report_stays_small_and_self_contained(int columns, string flags)
    {
        box.Write("t.csv", Samples.Blobs(12_000, columns, 5, 3, out _));
        box.Run($"fit t.csv --report report.html {flags}").Succeeded();
        string page = File.ReadAllText(box["report.html"]);
        Assert.InRange(page.Length, 10_000, 2_000_000);
        Assert.DoesNotMatch("src=|href=|NaN|Infinity", page);
    }

    [Fact]
    public void The_profile_names_what_sets_a_cluster_apart()
    {
        box.Write(
            "t.csv",
            [
                [20, 5, 1],
                [21, 6, 2],
                [70, 6, 1],
                [71, 5, 2],
                [72, 5, 1],
            ],
            "age,shoe,visits"
        );
        box.Run("fit t.csv -k 2 --report report.html").Succeeded();
        Assert.Equal(
            ["high age", "low age"],
            Regex
                .Matches(File.ReadAllText(box["report.html"]), "<td class=\"words\">(.*?)<")
                .Select(match => match.Groups[1].Value)
        );
    }

    [Fact]
    public void The_projection_finds_the_principal_axes()
    {
        // The rows vary by ±3 along (0.6, 0.8, 0) and by ±1 along (0, 0, 1).
        var projection = new Projection(
            RowMatrix.FromRows([
                [1.8, 2.4, 6],
                [1.8, 2.4, 4],
                [-1.8, -2.4, 6],
                [-1.8, -2.4, 4],
            ])
        );
        Verify.Close([0.9, 0.1], projection.Shares, 1e-6);
        Verify.Close([3, 1], [projection.Of([1.8, 2.4, 6]).X, projection.Of([1.8, 2.4, 6]).Y], 1e-5);
    }

    [Fact]
    public void The_report_names_rows_spreads_carried_columns_and_rates_stability()
    {
        IEnumerable<string> near = Enumerable.Range(-10, 21).Select(i => $"near{i},<b>,{i / 10.0}");
        IEnumerable<string> far = Enumerable.Range(-5, 11).Select(i => $"far{i},{(i < 0 ? "<B>" : "west")},{100 + i / 10.0}");
        box.Write("t.csv", string.Join('\n', ["name,region,x", .. near, .. far]));
        Assert.Contains("11  high x", box.Run("fit t.csv -k 2 --report report.html").Succeeded().Output);
        string page = Regex.Replace(File.ReadAllText(box["report.html"]), "(<[^>]*>|\n)+", "|");
        Assert.Contains("|region|cluster|&lt;b&gt;|west|1|21|0|2|5|6|", page);
        Assert.Matches(@"\|1\|near0\|near-?1\|near-?1\|near10 \(or 2\)\|.*\|2\|far0\|.*\|far-5 \(or 1\)", page);
        Assert.Equal(2, Regex.Count(page, @"1\.00 high"));

        box.Write("cloud.csv", Samples.Gaussian(new Random(1), 300, 10));
        box.Run("fit cloud.csv -k 6 --report cloud.html").Succeeded();
        Assert.Equal(6, Regex.Count(File.ReadAllText(box["cloud.html"]), @"0\.\d\d low"));
    }
}
