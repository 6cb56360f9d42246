using System.Text.RegularExpressions;
using ClusterMcd.Tables.Delimited;
using ClusterMcd.Tables.Parsing;

namespace ClusterMcd.Tables.Detecting;

/// <summary>What stands below a table's last data row: a row of totals, and then remarks such as its source.</summary>
/// <param name="Remarks">The first row of those, if any.</param>
/// <param name="Last">The row above them, if it is labeled as totals, or is the only one without a label.</param>
internal sealed partial record Footer(SampleRow? Remarks, SampleRow? Last)
{
    public const int MostRows = 200;

    /// <summary>Cells and totals are each rounded for show, so they agree only to about this share.</summary>
    private const double Rounding = 0.005;

    public static Footer None { get; } = new(null, null);

    public bool IsLabeled => Last is not null && Last.FilledCells.Take(2).Any(Totals().IsMatch);

    /// <param name="last">The last rows below the header.</param>
    /// <param name="first">The first ones.</param>
    /// <param name="numeric">The columns that hold numbers.</param>
    public static Footer Detect(List<SampleRow> last, List<SampleRow> first, int[] numeric)
    {
        bool HasData(SampleRow row) =>
            numeric.Any(column => row.KindAt(column) == CellKind.Number) && !Credit().IsMatch(row.FilledCells.First());

        int lastData = last.FindLastIndex(HasData);
        if (lastData < 0)
            return None;

        // Where the data has empty rows or sentences of its own, those are no sign.
        SampleRow[] data = [.. first.Where(HasData)];
        bool gapsTell = lastData == 0 || !last[lastData - 1].IsApartFrom(last[lastData]);
        bool sentencesTell = 10 * data.Count(IsSentence) <= data.Length;
        int start = lastData + 1;
        while (start < last.Count && !StartsRemarks(start))
            start++;

        bool StartsRemarks(int index) =>
            !last[index].StartsWithHash
            && last[index].Kinds.Contains(CellKind.Text)
            && (
                (gapsTell && last[index - 1].IsApartFrom(last[index]))
                || Credit().IsMatch(last[index].FilledCells.First())
                || (sentencesTell && last[index].FilledCells.Count() == 1 && IsSentence(last[index]))
            );

        var footer = new Footer(
            last.ElementAtOrDefault(start),
            start == lastData + 1 || last[lastData + 1].StartsWithHash ? last[lastData] : null
        );
        bool lacksLabel = footer.Last?[0] == "" && data.Count(row => row[0] == "") <= 1;
        return footer.IsLabeled || lacksLabel ? footer : footer with { Last = null };
    }

    /// <summary>
    /// Whether the last row holds the sums of those above it. A column of rates has none, so not every column must.
    /// </summary>
    public bool SumsAgree(RowReader above, int[] numeric)
    {
        int[] columns = Array.FindAll(numeric, column => Last!.KindAt(column) == CellKind.Number);
        double[] sums = new double[columns.Length];
        double[] totals = new double[columns.Length];
        long rows = 0;
        while (above.Read() && above.Line <= Last!.Line)
        {
            double[] target = above.Line < Last.Line ? sums : totals;
            rows += above.Line < Last.Line ? 1 : 0;
            for (int i = 0; i < columns.Length; i++)
                target[i] += above.NumberOrZero(columns[i]);
        }

        int agreeing = totals
            .Zip(sums)
            .Count(pair => pair.First != 0 && Math.Abs(pair.First - pair.Second) <= Rounding * Math.Abs(pair.First));
        return rows >= 2 && agreeing > 0 && (rows >= 5 || 2 * agreeing >= columns.Length);
    }

    private static bool IsSentence(SampleRow row) =>
        row.FilledCells.FirstOrDefault("") is var text && (text.Count(' ') >= 4 || text.Contains(": ", StringComparison.Ordinal));

    [GeneratedRegex(
        @"^((sources?|notes?|footnotes?|quelle|fuente|fonte) ?:|©|copyright |\*+ ?\w+ |\(?\d+ (rows?|records?)\b)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Credit();

    [GeneratedRegex(
        @"^(((grand|overall) )?(totals?|sum)\b.{0,24}|(all|overall|gesamt|gesamtergebnis|insgesamt|summe|totale|totaal|totalt|suma|razem|итого|всего|合計|合计|总计|Σ):?)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Totals();
}
