using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Tables.Columnar;

/// <summary>
/// A Parquet file with labels added. Its columns are copied as they are stored, once a row group's labels are known.
/// </summary>
internal sealed class LabeledCopy(ParquetTable table, LabelColumns added, Stream stream) : ILabeledOutput
{
    private readonly ParquetOutput output = new(added.NamesFor(table), table.File.Schema.Fields, stream);
    private readonly List<RowLabel?> waiting = [];
    private int group;

    public bool IsFull => false;

    public void Take(IRowCursor row) { }

    public void Write(IReadOnlyList<RowLabel?> labels)
    {
        waiting.AddRange(labels);
        for (int[] rows = table.File.GroupRows; group < rows.Length && rows[group] <= waiting.Count; group++)
        {
            if (rows[group] > 0)
                output.WriteGroup(CopyColumns, waiting[..rows[group]]);
            waiting.RemoveRange(0, rows[group]);
        }
    }

    public void Finish() => output.Finish();

    public void Dispose() { }

    private void CopyColumns(Parquet.ParquetRowGroupWriter target)
    {
        for (int column = 0; column < table.Names.Length; column++)
            table.File.Read(group, column).CopyTo(target);
    }
}
