using System.Numerics;
using System.Runtime.CompilerServices;
using ClusterMcd.Tables.Reading;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Tables.Arrays;

/// <summary>A NumPy array as a table without a header, whose columns are all numeric.</summary>
internal sealed class NpyTable : ITable
{
    private const int PartNumbers = 1 << 22;

    private readonly TableSource source;
    private readonly NpyHeader header;

    public NpyTable(TableSource opened, TableFormat format, CancellationToken cancellation)
    {
        source = opened;
        try
        {
            header = NpyHeader.Read(opened);
            if (opened.Length is null)
            {
                NumericTable.RequireRoom(Name, header.Rows, header.Columns, header.Type.Size);
                source = opened.Unpacked(header.End + 1, cancellation);
                opened.Dispose();
            }
        }
        catch (InvalidDataException error)
        {
            throw new DataException($"{Name} is damaged: its gzip data ends early or is corrupt.", error);
        }

        if (source.Length != header.End)
            throw WrongLength();
        Names = Column.UniqueNames([.. Enumerable.Repeat("", header.Columns)]);
        Columns = Array.ConvertAll(Names, name => new Column(name, ColumnKind.Numeric, HoldsNumbers: true));
        if (format.Delimiter is not null || format.DecimalMark is not null)
            Notes.Add($"{Name} is a NumPy array, so the flags for the format of text play no part.");
    }

    public string Name => source.Name;

    public string[]? Header => null;

    public string[] Names { get; }

    public Column[] Columns { get; }

    public bool IsArray => true;

    public List<string> Notes { get; } = [];

    public IRowCursor ReadRows() => new NpyCursor(source, header, 0, header.Rows);

    public NumericTable Load(RowParser parser, bool willChange, int threads, Action<double>? progress, CancellationToken cancellation)
    {
        // A fit adds up to half as much again.
        bool floats = header.Type.FitsFloat && !willChange;
        NumericTable.RequireRoom(Name, header.Rows, parser.Columns.Length, bytesPerNumber: floats ? 6 : 10);
        var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
        return floats
            ? Load(parser, options, progress, out float[] singles) with { Floats = singles }
            : Load(parser, options, progress, out double[] doubles) with { Doubles = doubles };
    }

    public TableWriter CreateWriter(Stream stream, bool toTerminal) => new(stream);

    public void Dispose() => source.Dispose();

    private DataException WrongLength()
    {
        string needed = $"its shape ({header.Rows}, {header.Columns}) needs {header.End} bytes";
        string problem = source.Length < header.End
            ? $"is cut short: {needed}, but it has {source.Length}."
            : $"goes on after its array: {needed}. If several arrays were saved into it, join them with numpy.concatenate.";
        source.Dispose();
        return new($"{Name} {problem}");
    }

    private NumericTable Load<T>(RowParser parser, ParallelOptions options, Action<double>? progress, out T[] values)
        where T : struct, INumber<T>
    {
        int rows = (int)header.Rows;
        int columns = parser.Columns.Length;
        int partRows = Math.Max(1, PartNumbers / header.Columns);
        T[] all = GC.AllocateUninitializedArray<T>(rows * columns);
        double[]? weights = parser.Weight < 0 ? null : new double[rows];
        var parts = new Part[(rows - 1) / partRows + 1];
        int caller = Environment.CurrentManagedThreadId;
        int done = 0;
        Parallel.For(0, parts.Length, options, (i, loop) =>
        {
            parts[i] = Parse(parser, i * partRows, (int)Math.Min(rows, (i + 1L) * partRows), all, weights);
            if (parts[i].Error is not null)
                loop.Break();
            double share = (double)Interlocked.Increment(ref done) / parts.Length;
            if (Environment.CurrentManagedThreadId == caller)
                progress?.Invoke(share);
        });

        // A part was written where its rows would be. Skipped ones leave a gap, which is closed here.
        int count = 0;
        long[] missing = new long[columns + 1];
        foreach ((int index, Part part) in parts.Index())
        {
            if (part.Error is not null)
                throw part.Error;
            Array.Copy(all, index * partRows * columns, all, count * columns, count == index * partRows ? 0 : part.Count * columns);
            if (weights is not null)
                Array.Copy(weights, index * partRows, weights, count, part.Count);
            count += part.Count;
            for (int column = 0; column < missing.Length; column++)
                missing[column] += part.MissingCells[column];
        }

        values = all;
        return new(count, columns, weights, rows - count, missing);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Part Parse<T>(RowParser parser, int first, int end, T[] values, double[]? weights)
        where T : struct, INumber<T>
    {
        var own = new RowParser(parser.Columns, parser.Weight, parser.Missing);
        using var cursor = new NpyCursor(source, header, first, end);
        double[] row = new double[parser.Columns.Length];
        int next = first;
        try
        {
            if (values is float[] floats && weights is null)
                next += cursor.ReadFloats(parser.Columns, floats.AsSpan(first * row.Length, (end - first) * row.Length));
            while (cursor.Read())
            {
                if (!own.TryParse(cursor, row, out double weight))
                    continue;
                Span<T> target = values.AsSpan(next * row.Length, row.Length);
                for (int column = 0; column < row.Length; column++)
                    target[column] = T.CreateTruncating(row[column]);
                weights?[next] = weight;
                next++;
            }
        }
        catch (Exception error) when (error is DataException or IOException)
        {
            return new(0, [], error);
        }

        return new(next - first, own.MissingCells, null);
    }

    /// <summary>An error waits in its part, so that the first in the file is the one reported.</summary>
    private sealed record Part(int Count, long[] MissingCells, Exception? Error);
}
