namespace ClusterMcd.Tables.Reading;

/// <summary>One of the first records of a file, kept for detecting its layout.</summary>
internal sealed class SampleRow(long line, string[] cells, bool startsWithHash)
{
    public long Line => line;

    public string[] Cells => cells;

    public bool StartsWithHash => startsWithHash;

    public CellKind[] Kinds { get; } = Array.ConvertAll(cells, Numbers.KindOf);

    /// <summary>The number of cells up to the last one that is not empty.</summary>
    public int Filled { get; } = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;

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
            rows.Add(new(records.Line, records.Cells(), records.StartsWithHash));
        return rows;
    }

    /// <summary>The most common number of cells, comments aside. In a tie the later rows decide, since titles come first.</summary>
    public static int CommonWidth(IReadOnlyList<SampleRow> rows)
    {
        var counts = new Dictionary<int, int>();
        int common = 1;
        bool onlyHashes = rows.All(row => row.StartsWithHash || !row.Kinds.Contains(CellKind.Number));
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

    public CellKind KindAt(int column) => column < cells.Length ? Kinds[column] : CellKind.Missing;
}
