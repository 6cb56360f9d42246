using System.Text.RegularExpressions;
using ClusterMcd.Tables.Detecting;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Parsing;

internal enum CellKind
{
    Missing,
    Number,
    Text,
}

/// <summary>What the cells of one file mean.</summary>
/// <param name="Missing">Its marks for a missing value.</param>
/// <param name="HasFlags">Whether letters may follow a value, as in Eurostat's 1.5 p for a provisional one.</param>
internal sealed partial record Spelling(MissingMarks Missing, bool HasFlags = false)
{
    public static Spelling Usual { get; } = new(MissingMarks.Usual);

    /// <summary>
    /// Finds out whether the cells carry statistical flags. Most flags are also units, as in 5 m, so they count only in a file
    /// that shows whose it is.
    /// </summary>
    public Spelling Detect(IReadOnlyList<SampleRow> rows, List<Message> notes)
    {
        static bool IsNoUnit(string cell) => cell is [':', ..] or [.., ' ', 'p' or 'e'];

        string[] flagged = [.. rows.SelectMany(row => row.Cells).Where(cell => cell is [.., >= 'a'] && Flagged().IsMatch(cell))];
        bool hasCorner = rows is [var first, ..] && Corner().IsMatch(first[0]);
        bool hasMarks = flagged.Length > 0 && (flagged.Any(IsNoUnit) || rows.Any(row => row.Cells.Contains(":")));
        if (!hasCorner && !hasMarks)
            return this;
        notes.Add(
            $"Letters after a value, as in {Text.Quote(flagged.FirstOrDefault("1.5 p"))}, "
                + $"are taken for statistical flags and ignored. "
                + $"If they are units, correct the cells, or leave their column out with {Setting.Exclude}."
        );
        return this with { HasFlags = true };
    }

    /// <summary>Returns the cell without its flags.</summary>
    public string Bare(string cell) =>
        HasFlags && Flagged().Match(cell) is { Success: true } match ? match.Groups[1].Value : cell;

    /// <summary>
    /// Tells what a cell holds under either decimal mark. A code for a missing value is a number here, since a header may hold
    /// one too.
    /// </summary>
    public CellKind KindOf(string cell) =>
        Missing.IsMark(cell) || Missing.IsMark(Bare(cell)) ? CellKind.Missing
        : Numbers.IsNumber(Bare(cell)) ? CellKind.Number
        : CellKind.Text;

    [GeneratedRegex(@"^(:|-?[0-9][0-9.,]*) +[bcdefimnprsuz]{1,4}$")]
    private static partial Regex Flagged();

    [GeneratedRegex(@"\w\\time", RegexOptions.IgnoreCase)]
    private static partial Regex Corner();
}
