using System.Text;

namespace ClusterMcd.Tables.Reading;

/// <summary>Chooses the delimiter under which the first rows hold the most characters of well-formed numbers.</summary>
internal static class DelimiterDetector
{
    private const int Rows = 200;

    // In a tie the rarer character wins, since commas and spaces also occur inside cells.
    private const string Candidates = "\t;|, ";

    public static char Detect(TableSource source, Encoding? encoding, char? decimalMark)
    {
        List<SampleRow> lines = SampleRow.Read(source, new(Dialect.NoDelimiter, encoding), Rows);
        if (
            lines is [{ Cells: [var first] }, ..]
            && first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && first.Length <= 5
        )
            return first.Length == 5 && char.IsAscii(first[4]) && first[4] != '"' ? first[4] : '\t';

        char best = Dialect.NoDelimiter;
        long bestScore = -1;
        int bestRegular = 0;
        foreach (char candidate in Candidates)
        {
            // The trial reading of whole lines drops quotes and outer tabs, but a delimiter that matters also occurs inside.
            if (!lines.Any(line => line[0].Contains(candidate)))
                continue;
            (long score, int regular) = Score(SampleRow.Read(source, new(candidate, encoding), Rows), candidate);
            if (score > bestScore && (candidate != ' ' || regular >= bestRegular))
            {
                best = candidate;
                bestScore = score;
                bestRegular = regular;
            }
        }

        return best is ',' or ' ' && IsOneColumn(lines, best, decimalMark) ? Dialect.NoDelimiter : best;
    }

    /// <summary>The score, and how many rows have the common width.</summary>
    private static (long Score, int Regular) Score(List<SampleRow> rows, char delimiter)
    {
        int width = SampleRow.CommonWidth(rows);
        if (width < 2)
            return (-1, 0);
        long score = 0;
        foreach (SampleRow row in rows.Where(row => row.Cells.Length == width && !row.StartsWithHash))
        {
            // Splitting at spaces also finds numbers in a sentence, but leaves the true delimiter stuck to the words.
            if (
                delimiter == ' '
                && row.Cells.Where((cell, i) => row.Kinds[i] == CellKind.Text && cell.AsSpan().ContainsAny(",;|\t")).Any()
            )
                continue;
            score += row.Cells.Where((_, i) => row.Kinds[i] == CellKind.Number).Sum(cell => cell.Length);
        }

        return (score, rows.Count(row => row.Cells.Length == width));
    }

    /// <summary>Lines such as 1,5 or 1 250 are single numbers when their header is a single name, or the user named the mark.</summary>
    private static bool IsOneColumn(List<SampleRow> lines, char delimiter, char? decimalMark)
    {
        SampleRow[] rows = [.. lines.Where(line => !line.StartsWithHash)];
        int firstNumber = Array.FindIndex(rows, row => row.Kinds[0] == CellKind.Number);
        if (
            firstNumber < 0
            || 10 * rows.Skip(firstNumber).Count(row => row.Kinds[0] == CellKind.Text) > rows.Length - firstNumber
        )
            return false;
        SampleRow? header = rows.Take(firstNumber).LastOrDefault(row => row.Kinds[0] == CellKind.Text);

        // A title such as "Sales 2024" is no name.
        bool isName =
            header?[0] is { } text
            && !text.Contains(delimiter)
            && (text.All(char.IsLetterOrDigit) || !text.Any(char.IsAsciiDigit));
        return decimalMark == delimiter || isName;
    }
}
