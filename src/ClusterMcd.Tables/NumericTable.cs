namespace ClusterMcd.Tables;

/// <summary>The chosen columns of the rows that are used, in one array, row after row. The arrays may be longer than needed.</summary>
internal sealed class NumericTable
{
    private readonly TableFile table;
    private readonly RowParser parser;

    private NumericTable(TableFile table, RowParser parser) => (this.table, this.parser) = (table, parser);

    public double[] Values { get; private set; } = [];

    public double[]? Weights { get; private set; }

    public int Count { get; private set; }

    public int Columns => parser.Columns.Length;

    public long Skipped { get; private set; }

    public long[] MissingCells { get; private set; } = [];

    public static NumericTable Load(TableFile table, RowParser parser, Action<double>? progress = null, CancellationToken cancellation = default)
    {
        var numeric = new NumericTable(table, parser);
        numeric.Allocate(CountLines(table, cancellation));
        using RowReader reader = table.ReadRows();
        int columns = numeric.Columns, interval = Math.Max(1, 262_144 / table.Width);
        for (long row = 1; reader.Read(); row++)
        {
            if ((numeric.Count + 1L) * columns > numeric.Values.Length) throw new DataException($"{table.Name} changed while it was being read.");
            if (parser.TryParse(reader, numeric.Values.AsSpan(numeric.Count * columns, columns), out double weight))
            {
                numeric.Weights?[numeric.Count] = weight;
                numeric.Count++;
            }
            else
            {
                numeric.Skipped++;
            }

            if (row % interval != 0) continue;
            cancellation.ThrowIfCancellationRequested();
            progress?.Invoke(table.Source.Progress);
        }

        numeric.MissingCells = [.. parser.MissingCells];
        return numeric;
    }

    /// <summary>Reads the file again, and calls back at each row that was used, with its index.</summary>
    public void ForEachUsedRow(Action<int, RowReader> visit)
    {
        using RowReader reader = table.ReadRows();
        double[] scratch = new double[Columns];
        for (int row = 0; reader.Read();)
        {
            if (parser.TryParse(reader, scratch, out _)) visit(row++, reader);
        }
    }

    /// <summary>
    /// An upper bound on the rows. Counting line ends is far quicker than parsing, and then the array never has to grow,
    /// which would double the peak memory. Pages that stay unused cost nothing.
    /// </summary>
    private static long CountLines(TableFile table, CancellationToken cancellation)
    {
        Stream stream = table.Source.Rewind();
        byte[] buffer = new byte[1 << 17];
        long lines = 1;
        try
        {
            for (int length; (length = stream.Read(buffer)) > 0; cancellation.ThrowIfCancellationRequested())
            {
                ReadOnlySpan<byte> bytes = buffer.AsSpan(0, length);
                int returns = bytes.Count((byte)'\r');
                lines += bytes.Count((byte)'\n') + returns - (returns > 0 ? bytes.Count("\r\n"u8) : 0);
            }
        }
        catch (InvalidDataException error)
        {
            throw Reading.Records.Damaged(table.Source, error);
        }

        return lines;
    }

    private void Allocate(long rows)
    {
        // A fit adds a single-precision copy, and a few numbers a row.
        long numbers = rows * Columns, needed = 13 * numbers + 24 * rows, available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        if (numbers > Array.MaxLength || needed > available)
        {
            throw new DataException(
                $"{table.Name} has about {Text.Count(rows, "row")} of {Text.Count(Columns, "number")}, which need {needed >> 20} MB of memory. The limits are " +
                $"{available >> 20} MB here, and 2.1 billion numbers. Use fewer --columns, or split the file among workers.");
        }

        Values = GC.AllocateUninitializedArray<double>((int)numbers);
        Weights = parser.Weight < 0 ? null : GC.AllocateUninitializedArray<double>((int)rows);
    }
}
