using ClusterMcd.Tables.Delimited;
using ClusterMcd.Tables.Parsing;
using ClusterMcd.Tables.Sources;

namespace ClusterMcd.Tables.Detecting;

/// <summary>One of the first or last records of a file, kept for detecting its layout.</summary>
internal sealed class SampleRow(long line, string[] cells, bool startsWithHash, Spelling spelling)
{
    public long Line => line;

    public string[] Cells => cells;

    public bool StartsWithHash => startsWithHash;

    public CellKind[] Kinds { get; } = Array.ConvertAll(cells, spelling.KindOf);

    /// <summary>The number of cells up to the last one that is not empty.</summary>
    public int Filled { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

    public IEnumerable<string> FilledCells => cells.Where(cell => cell.Length > 0);

    public bool HasNumbers => Kinds.Contains(CellKind.Number);

    public string this[int column] => column < cells.Length ? cells[column] : "";

    /// <summary>Fewer rows are read when they are wide.</summary>
    public static List<SampleRow> Read(TableSource source, Dialect dialect, int most)
    {
        var rows = new List<SampleRow>();
        using var records = new Records(source, dialect);
        for (
            long cells = 0;
            rows.Count < most && (cells < 100L * most || rows.Count < 8) && records.Read();
            cells += records.Count
        )
            rows.Add(new(records.Line, records.Cells(), records.StartsWithHash, dialect.Spelling));
        return rows;
    }

    public static List<SampleRow> ReadLast(TableSource source, Dialect dialect, FileEnd end, int most)
    {
        var rows = new Queue<(long Line, string[] Cells, bool StartsWithHash)>();
        using var records = new Records(source, dialect, end: end);
        while (records.Read())
        {
            rows.Enqueue((records.Line, records.Cells(), records.StartsWithHash));
            if (rows.Count > most)
                rows.Dequeue();
        }

        return [.. rows.Select(row => new SampleRow(row.Line, row.Cells, row.StartsWithHash, dialect.Spelling))];
    }

    /// <summary>The rows without any remarks below them, which in a short file could outnumber them.</summary>
    public static List<SampleRow> WithoutRemarks(List<SampleRow> rows)
    {
        int last = rows.FindLastIndex(row => row.HasNumbers || row.FilledCells.Count() > 1);
        return last > 0 && rows[last].HasNumbers ? rows[..(last + 1)] : rows;
    }

    /// <summary>
    /// The most common number of cells, comments aside. In a tie the later rows decide, since titles come first.
    /// </summary>
    public static int CommonWidth(IReadOnlyList<SampleRow> rows)
    {
        var counts = new Dictionary<int, int>();
        int common = 1;
        bool onlyHashes = rows.All(row => row.StartsWithHash || !row.HasNumbers);
        foreach (SampleRow row in rows.Where(row => onlyHashes || !row.StartsWithHash))
        {
            int count = counts.GetValueOrDefault(row.Cells.Length) + 1;
            counts[row.Cells.Length] = count;
            if (count >= counts.GetValueOrDefault(common))
                common = row.Cells.Length;
        }

        return common;
    }

    public bool IsComment(int width) => RowReader.IsComment(startsWithHash, cells.Length, Filled, width, this[0]);

    /// <summary>Whether an empty row lies between this one and the next.</summary>
    public bool IsApartFrom(SampleRow next) => next.Line > line + 1 + cells.Sum(cell => cell.Count('\n'));

    public CellKind KindAt(int column) => column < cells.Length ? Kinds[column] : CellKind.Missing;
}
