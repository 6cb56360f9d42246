using System.Runtime.CompilerServices;
using System.Text;
using ClusterMcd.Tables.Reading;

namespace ClusterMcd.Tables;

/// <summary>One pass over a table's data rows. Its errors name the line and the column.</summary>
public sealed class RowReader : IRowCursor
{
    private readonly TableFile table;
    private readonly Records records;
    private readonly bool settlesMarks;
    private readonly DecimalMarks marks;

    /// <param name="table">The table.</param>
    /// <param name="records">Its records, or a segment's.</param>
    /// <param name="settlesMarks">False in a segment, since the first cell that needs a decimal mark may lie in another.</param>
    internal RowReader(TableFile table, Records records, bool settlesMarks)
    {
        this.table = table;
        this.records = records;
        this.settlesMarks = settlesMarks;
        marks = table.Marks;
    }

    public long Line => records.Line;

    public string Place => $"line {Line}";

    /// <summary>The comment lines passed over so far.</summary>
    internal long Comments { get; private set; }

    /// <summary>The cell in UTF-8, or in Windows-1252 if it is not valid as that.</summary>
    public ReadOnlySpan<byte> this[int column] => records[column];

    /// <summary>Whether the row is labeled as spreadsheets label a sum.</summary>
    internal bool LooksLikeTotals =>
        records[records[0].IsEmpty ? 1 : 0] is [>= (byte)'A', ..] and { Length: <= 12 } label
        && (
            Ascii.EqualsIgnoreCase(label.TrimEnd("sS:"u8), "total"u8)
            || Ascii.EqualsIgnoreCase(label, "grand total"u8)
            || Ascii.EqualsIgnoreCase(label, "sum"u8)
        );

    /// <summary>A line that starts with # is data if no space follows and it has the table's width, such as one that starts with a color or #N/A.</summary>
    internal static bool IsComment(bool startsWithHash, int cells, int filled, int width, string first) =>
        startsWithHash
        && (first is "#" or [_, ' ', ..] || cells < width || filled > width || (filled == 1 && !Numbers.IsMissing(first)));

    public bool Read()
    {
        while (records.Read())
        {
            if (Line < table.FirstLine)
                continue;
            if (records.Count == table.Width && !records.StartsWithHash)
                return true;

            int filled = records.Count;
            while (filled > 0 && records[filled - 1].IsEmpty)
                filled--;
            if (IsComment(records.StartsWithHash, records.Count, filled, table.Width, TextAt(0)))
            {
                Comments++;
                continue;
            }

            return filled <= table.Width
                ? true
                : throw new DataException(
                    $"{table.Name}, line {Line}: the row has {filled} cells, but the table has {Text.Count(table.Width, "column")}. "
                        + "A cell that holds the delimiter needs quotes. If the delimiter was guessed wrong, give --delimiter."
                );
        }

        return false;
    }

    public string TextAt(int column) => Text.Decode(records[column]).Trim();

    /// <summary>The cell's number, or NaN if it is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NumberAt(int column) =>
        Numbers.TryParseShort(records[column], marks[column], out double value) ? value : ParseLong(column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryNumbers(int[] columns, Span<double> values)
    {
        bool complete = true;
        for (int i = 0; i < columns.Length; i++)
        {
            values[i] = NumberAt(columns[i]);
            complete &= !double.IsNaN(values[i]);
        }

        return complete;
    }

    public DataException Error(int column, string problem) =>
        new(
            $"{table.Name}, line {Line}, column {column + 1} ({Text.Printable(Text.Shorten(table.Names[column], 60))}): {problem}"
        );

    public void Dispose() => records.Dispose();

    private double ParseLong(int column)
    {
        double value = 0;
        bool plain =
            marks[column] == ','
                ? Numbers.TryParseWithComma(records[column], out value)
                : marks[column] == '.' && records.TryParsePlain(column, out value);
        if (!plain)
            value = ParseDecorated(column);
        return Math.Abs(value) > Limits.Magnitude
            ? throw Error(column, $"{Text.Quote(TextAt(column))} is too large. Numbers must be finite and within ±1e100.")
            : value;
    }

    private double ParseDecorated(int column)
    {
        if (records[column].IsEmpty)
            return double.NaN;
        string cell = TextAt(column);
        if (Numbers.IsMissing(cell))
            return double.NaN;
        if (marks.IsNeeded(column, cell) && !(settlesMarks && marks.TrySettle(column, cell)))
            throw Error(
                column,
                $"{Text.Quote(cell)} is ambiguous: its mark may be a decimal mark or a thousands separator. Give --decimal . or --decimal , to settle it."
            );

        char mark = marks[column] == ',' ? ',' : '.';
        if (Numbers.TryParse(cell, mark, out double value))
            return value;
        throw Error(
            column,
            Numbers.KindOf(cell) == CellKind.Number
                ? $"{Text.Quote(cell)} is not a number where the decimal mark is \"{mark}\". Correct the cell, or give --decimal."
                : $"{Text.Quote(cell)} is not a number. Correct or empty the cell, or leave the column out with --exclude."
        );
    }
}
