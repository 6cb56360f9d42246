using ClusterMcd.Tables.Writing;
using Parquet;
using Parquet.Schema;

namespace ClusterMcd.Tables.Columnar;

/// <summary>Writes row groups that end with the columns of a label.</summary>
internal sealed class ParquetOutput
{
    private readonly ParquetWriter writer;
    private readonly DataField cluster;
    private readonly DataField distance;

    public ParquetOutput(ITable table, IEnumerable<Field> fields, Stream stream)
    {
        string[] added = ILabeledOutput.AddedNames(table);
        cluster = new DataField<int?>(added[0]);
        distance = new DataField<double?>(added[1]);
        writer = ParquetWriter.CreateAsync(new([.. fields, cluster, distance]), stream).GetAwaiter().GetResult();
    }

    public static void WriteColumn<T>(ParquetRowGroupWriter group, DataField field, IEnumerable<T?> values)
        where T : struct => group.WriteAsync<T>(field, values.ToArray()).GetAwaiter().GetResult();

    public void WriteGroup(Action<ParquetRowGroupWriter> writeColumns, IReadOnlyList<RowLabel?> labels)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        writeColumns(group);
        WriteColumn(group, cluster, labels.Select(label => label?.Cluster));
        WriteColumn(group, distance, labels.Select(label => label?.Distance));
    }

    public void Finish() => writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
}
