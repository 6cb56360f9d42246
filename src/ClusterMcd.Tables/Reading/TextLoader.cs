using System.Buffers;

namespace ClusterMcd.Tables.Reading;

/// <summary>Parses a text table into one array, in parallel where it can.</summary>
internal sealed class TextLoader
{
    // Only the last row can be one of totals, and blank lines may follow it.
    private const int LastLines = 10_000;

    private readonly TableFile table;
    private readonly RowParser parser;
    private readonly LineIndex index;
    private readonly CancellationToken cancellation;

    private TextLoader(TableFile table, RowParser parser, CancellationToken cancellation)
    {
        this.table = table;
        this.parser = parser;
        this.cancellation = cancellation;
        index = LineIndex.Of(table, cancellation);

        // A fit adds a single-precision copy.
        NumericTable.RequireRoom(table.Name, index.Lines, Columns, bytesPerNumber: 13);
        Values = GC.AllocateUninitializedArray<double>((int)(index.Lines * Columns));
        Weights = parser.Weight < 0 ? null : GC.AllocateUninitializedArray<double>((int)index.Lines);
        MissingCells = new long[Columns + 1];
    }

    private double[] Values { get; }

    private double[]? Weights { get; }

    private int Count { get; set; }

    private int Columns => parser.Columns.Length;

    private long Skipped { get; set; }

    private long[] MissingCells { get; }

    private List<string> Notes { get; } = [];

    public static NumericTable Load(
        TableFile table,
        RowParser parser,
        int threads,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        var numeric = new TextLoader(table, parser, cancellation);
        Part[]? parts = threads > 1 && numeric.index.Segments.Count > 4 ? numeric.TryParseSegments(threads, progress) : null;
        if (parts is null)
        {
            using RowReader reader = table.ReadRows();
            parts = [numeric.Parse(reader, 0, () => progress?.Invoke(table.Source.Progress))];
        }

        Array.ForEach(parts, numeric.Append);
        if (parts.Sum(part => part.Comments) is > 0 and long comments)
            numeric.Notes.Add(
                $"Passed over {Text.Count(comments, "comment line")} (#) among the rows of {table.Name}. Quote a cell that starts with # and is data."
            );
        if (parts.LastOrDefault(part => part.Count > 0)?.TotalsLine is > 0 and long line)
            numeric.Notes.Add(
                $"Line {line} of {table.Name} looks like a row of totals, and is clustered like any other. Delete it if it is one."
            );
        return new(numeric.Count, numeric.Columns, numeric.Weights, numeric.Skipped, numeric.MissingCells)
        {
            Doubles = numeric.Values,
            Notes = numeric.Notes,
        };
    }

    /// <summary>Returns null on any trouble. Reading in order then settles it, or finds the first error.</summary>
    private Part[]? TryParseSegments(int threads, Action<double>? progress)
    {
        var parts = new Part[index.Segments.Count];
        int done = 0;
        int caller = Environment.CurrentManagedThreadId;
        ParallelLoopResult loop = Parallel.For(0, parts.Length, new() { MaxDegreeOfParallelism = threads }, (i, state) =>
        {
            Segment segment = index.Segments[i];
            byte[] buffer = ArrayPool<byte>.Shared.Rent(segment.Length);
            try
            {
                using RowReader reader = table.ReadRows(segment, buffer);
                parts[i] = Parse(reader, (int)Math.Max(0, segment.LinesBefore + 1 - table.FirstLine), null);
                double share = (double)Interlocked.Increment(ref done) / parts.Length;
                if (Environment.CurrentManagedThreadId == caller)
                    progress?.Invoke(share);
            }
            catch (Exception error) when (error is DataException or IOException or OperationCanceledException)
            {
                state.Stop();
            }

            ArrayPool<byte>.Shared.Return(buffer);
        });
        return loop.IsCompleted ? parts : null;
    }

    private Part Parse(RowReader reader, int start, Action? tick)
    {
        var own = new RowParser(parser.Columns, parser.Weight, parser.Missing);
        int columns = Columns;
        int interval = Math.Max(1, 262_144 / table.Width);
        int next = start;
        long skipped = 0;
        long totalsLine = 0;
        for (int untilTick = 0; reader.Read(); untilTick--)
        {
            if (untilTick == 0)
            {
                cancellation.ThrowIfCancellationRequested();
                tick?.Invoke();
                untilTick = interval;
            }

            if (next >= index.Lines)
                throw new DataException($"{table.Name} changed while it was being read.");
            if (!own.TryParse(reader, Values.AsSpan(next * columns, columns), out double weight))
            {
                skipped++;
                continue;
            }

            Weights?[next] = weight;
            next++;
            totalsLine = reader.Line + LastLines >= index.Lines && reader.LooksLikeTotals ? reader.Line : 0;
        }

        return new(start, next - start, skipped, own.MissingCells, totalsLine, reader.Comments);
    }

    /// <summary>A part was written where its lines would be. Skipped and empty ones leave a gap, which is closed here.</summary>
    private void Append(Part part)
    {
        if (part.Start != Count)
        {
            Array.Copy(Values, part.Start * Columns, Values, Count * Columns, part.Count * Columns);
            if (Weights is not null)
                Array.Copy(Weights, part.Start, Weights, Count, part.Count);
        }

        Count = Count + part.Count;
        Skipped = Skipped + part.Skipped;
        for (int column = 0; column < MissingCells.Length; column++)
            MissingCells[column] += part.MissingCells[column];
    }

    private sealed record Part(int Start, int Count, long Skipped, long[] MissingCells, long TotalsLine, long Comments);
}
