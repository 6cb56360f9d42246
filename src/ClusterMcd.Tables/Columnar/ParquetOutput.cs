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
    private readonly DataField? confidence;

    /// <param name="added">The names of the label's columns.</param>
    /// <param name="fields">The columns before them.</param>
    /// <param name="stream">Where to write.</param>
    public ParquetOutput(string[] added, IEnumerable<Field> fields, Stream stream)
    {
        cluster = new DataField<int?>(added[0]);
        distance = new DataField<double?>(added[1]);
        confidence = added is [_, _, var third] ? new DataField<double?>(third) : null;
        Field[] ofLabel = confidence is null ? [cluster, distance] : [cluster, distance, confidence];
        writer = ParquetWriter.CreateAsync(new([.. fields, .. ofLabel]), stream).GetAwaiter().GetResult();
    }

    public static void WriteColumn<T>(ParquetRowGroupWriter group, DataField field, IEnumerable<T?> values)
        where T : struct => group.WriteAsync<T>(field, values.ToArray()).GetAwaiter().GetResult();

    public void WriteGroup(Action<ParquetRowGroupWriter> writeColumns, IReadOnlyList<RowLabel?> labels)
    {
        using ParquetRowGroupWriter group = writer.CreateRowGroup();
        writeColumns(group);
        WriteColumn(group, cluster, labels.Select(label => label?.Cluster));
        WriteColumn(group, distance, labels.Select(label => label?.Distance));
        if (confidence is not null)
            WriteColumn(group, confidence, labels.Select(label => label?.Confidence));
    }

    public void Finish() => writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
}
