using System.Runtime.CompilerServices;
using Parquet;
using Parquet.Schema;

namespace ClusterMcd.Tables.Columnar;

/// <summary>Writes rows of doubles as a Parquet file.</summary>
public static class ParquetRows
{
    public static bool IsMeantBy(string path) =>
        path.EndsWith(".parquet", StringComparison.OrdinalIgnoreCase)
        || path.EndsWith(".parquet.gz", StringComparison.OrdinalIgnoreCase);

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Write(Stream stream, IReadOnlyList<string> columns, IReadOnlyList<double[]> rows)
    {
        DataField[] fields = [.. columns.Select(name => new DataField<double?>(name))];
        ParquetWriter writer = ParquetWriter.CreateAsync(new(fields), stream).GetAwaiter().GetResult();
        using (ParquetRowGroupWriter group = writer.CreateRowGroup())
        {
            foreach ((int column, DataField field) in fields.Index())
                ParquetOutput.WriteColumn(group, field, rows.Select(row => (double?)row[column]));
        }

        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }
}
