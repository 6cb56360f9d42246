using System.Buffers;
using ClusterMcd.Clustering;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Analysis;

/// <summary>Copies a table with each row's cluster and distance added, a batch at a time. Fitting and predicting share it.</summary>
public sealed class LabeledTable
{
    // Each batch sets the centers up anew, so it needs thousands of rows even when they are wide.
    private const int MostBatchRows = 1 << 13;
    private const int BatchNumbers = 1 << 22;
    private const int BatchBytes = 1 << 23;

    private readonly ITable table;
    private readonly Preparation preparation;
    private readonly ClusterModel model;
    private readonly RowParser parser;
    private readonly ArrayBufferWriter<byte> cells = new();
    private readonly List<int> cellEnds = [];
    private readonly List<bool> used = [];
    private readonly double[] values;
    private readonly int batchRows;
    private readonly int? threads;
    private int width;
    private int count;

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
        values = new double[batchRows * names.Count];
    }

    /// <summary>The rows that got no cluster, for a missing value or, under cosine, for having no direction.</summary>
    public long Skipped { get; private set; }

    public void Write(Stream stream, bool toTerminal, CancellationToken cancellation)
    {
        (TableWriter started, string[] carried) = table.StartCopy(stream, toTerminal);
        using TableWriter writer = started;
        width = carried.Length;
        foreach (string name in carried)
            writer.Write(name);
        foreach (string name in Column.UniqueNames([.. table.Names, "cluster", "distance"])[^2..])
            writer.Write(name);
        writer.EndRow();

        using IRowCursor reader = table.ReadRows();
        while (ReadBatch(reader))
        {
            cancellation.ThrowIfCancellationRequested();
            WriteBatch(writer);
        }
    }

    private bool ReadBatch(IRowCursor reader)
    {
        cells.ResetWrittenCount();
        cellEnds.Clear();
        used.Clear();
        count = 0;
        int columns = parser.Columns.Length;
        while (used.Count < batchRows && cells.WrittenCount + 4 * cellEnds.Count < BatchBytes && reader.Read())
        {
            Span<double> row = values.AsSpan(count * columns, columns);
            bool complete = parser.TryParse(reader, row, out _);
            if (complete)
                preparation.Apply(row);
            used.Add(complete && model.Objective.Accepts(row));
            count += used[^1] ? 1 : 0;
            for (int column = 0; column < width; column++)
            {
                cells.Write(reader.Carry(column));
                cellEnds.Add(cells.WrittenCount);
            }
        }

        Skipped += used.Count - count;
        return used.Count > 0;
    }

    private void WriteBatch(TableWriter writer)
    {
        Labeling labeling = model.Label(RowMatrix.FromBuffer(values, count, parser.Columns.Length), threads);
        int start = 0;
        int cell = 0;
        int row = 0;
        foreach (bool hasLabel in used)
        {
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
