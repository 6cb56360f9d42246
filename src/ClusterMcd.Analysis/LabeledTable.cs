using System.Buffers;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Analysis;

/// <summary>
/// Copies a table with each row's cluster and distance added, a batch at a time. An array's numbers are no use to read, so its
/// rows are shown by their position. Fitting and predicting share it.
/// </summary>
public sealed class LabeledTable
{
    // Each batch sets the centers up anew, so it needs thousands of rows even when they are wide.
    private const int MostBatchRows = 1 << 14;
    private const int BatchNumbers = 1 << 23;
    private const int BatchBytes = 1 << 23;

    private readonly ITable table;
    private readonly Preparation preparation;
    private readonly ClusterModel model;
    private readonly RowParser parser;
    private readonly ArrayBufferWriter<byte> cells = new();
    private readonly List<int> cellEnds = [];
    private readonly List<bool> used = [];
    private readonly int batchRows;
    private readonly int? threads;
    private readonly float[] floats;
    private readonly int width;
    private long written;

    /// <param name="table">The table.</param>
    /// <param name="saved">The model.</param>
    /// <param name="names">The table's names for the model's columns.</param>
    /// <param name="threads">The most threads to use.</param>
    public LabeledTable(ITable table, TableModel saved, IReadOnlyList<string> names, int? threads)
    {
        this.threads = threads;
        this.table = table;
        preparation = saved.Preparation;
        model = saved.InFitUnits();
        parser = RowParser.For(
            table,
            names,
            saved.Weight is { } weight && Column.Find(table.Names, weight) >= 0 && !names.Contains(weight) ? weight : null,
            saved.Missing,
            "the model"
        );
        batchRows = Math.Clamp(BatchNumbers / names.Count, 16, MostBatchRows);
        width = table.IsArray ? 0 : table.Names.Length;
        bool asStored = table.IsArray && parser.Weight < 0 && preparation.Scaling == Scaling.None;
        floats = asStored ? GC.AllocateUninitializedArray<float>(batchRows * names.Count) : [];
    }

    /// <summary>The rows that got no cluster, for a missing value or, under cosine, for having no direction.</summary>
    public long Skipped { get; private set; }

    private double[] Values => field ??= GC.AllocateUninitializedArray<double>(batchRows * parser.Columns.Length);

    public void Write(Stream stream, bool toTerminal, CancellationToken cancellation)
    {
        using TableWriter writer = table.CreateWriter(stream, toTerminal);
        foreach (string name in table.IsArray ? ["row"] : table.Header ?? table.Names)
            writer.Write(name);
        foreach (string name in Column.UniqueNames([.. table.Names, "cluster", "distance"])[^2..])
            writer.Write(name);
        writer.EndRow();

        using IRowCursor reader = table.ReadRows();
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            used.Clear();
            RowMatrix rows = CopyBatch(reader) ?? ParseBatch(reader);
            if (used.Count == 0)
                return;
            Skipped += used.Count - rows.Count;
            WriteBatch(writer, model.Label(rows, threads));
        }
    }

    private RowMatrix? CopyBatch(IRowCursor reader)
    {
        int count = floats.Length > 0 ? reader.ReadFloats(parser.Columns, floats) : 0;
        if (count == 0)
            return null;
        RowMatrix rows = RowMatrix.FromFloats(floats.AsMemory(0, count * parser.Columns.Length), parser.Columns.Length);
        bool acceptsAll = model.Objective.FirstRefused(rows) < 0;
        for (int row = 0; row < count; row++)
            used.Add(acceptsAll || model.Objective.Accepts(rows[row]));
        return acceptsAll ? rows : rows.Subset(Enumerable.Range(0, count).Where(row => used[row]));
    }

    private RowMatrix ParseBatch(IRowCursor reader)
    {
        cells.ResetWrittenCount();
        cellEnds.Clear();
        int count = 0;
        int columns = parser.Columns.Length;
        while (used.Count < batchRows && cells.WrittenCount + 4 * cellEnds.Count < BatchBytes && reader.Read())
        {
            Span<double> row = Values.AsSpan(count * columns, columns);
            bool complete = parser.TryParse(reader, row, out _);
            if (complete)
                preparation.Apply(row);
            used.Add(complete && model.Objective.Accepts(row));
            count += used[^1] ? 1 : 0;
            for (int column = 0; column < width; column++)
            {
                cells.Write(reader[column]);
                cellEnds.Add(cells.WrittenCount);
            }
        }

        return RowMatrix.FromBuffer(Values, count, columns);
    }

    private void WriteBatch(TableWriter writer, Labeling labeling)
    {
        int start = 0;
        int cell = 0;
        int row = 0;
        foreach (bool hasLabel in used)
        {
            written++;
            if (table.IsArray)
                writer.Write(written);
            for (int column = 0; column < width; column++)
            {
                writer.Write(cells.WrittenSpan[start..cellEnds[cell]]);
                start = cellEnds[cell];
                cell++;
            }

            if (hasLabel)
            {
                writer.Write(labeling.Labels[row] + 1);
                writer.Write(labeling.DistanceOf(row));
                row++;
            }
            else
            {
                writer.Write("");
                writer.Write("");
            }

            writer.EndRow();
        }
    }
}
