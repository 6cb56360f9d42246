using ClusterMcd.Tables.Sources;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace ClusterMcd.Tables.Columnar;

/// <summary>Reads one column of one row group at a time, within the limits, and words the library's failures.</summary>
internal sealed class ParquetFile : IDisposable
{
    private const int MostBytesPerValue = 24;

    private readonly TableSource source;
    private readonly ParquetReader reader;

    public ParquetFile(TableSource source)
    {
        this.source = source;
        reader = Guard(() => ParquetReader.CreateAsync(source.Rewind(), leaveStreamOpen: true).GetAwaiter().GetResult());
        Schema = Guard(() => reader.Schema);
        Fields = Guard(Schema.GetDataFields);
        GroupRows = Guard(() => reader.Metadata!.RowGroups.Select(group => checked((int)(uint)group.NumRows)).ToArray());
        if (Fields.Length > Limits.Columns)
            throw new DataException($"{Name} has {Fields.Length} columns, and the limit is {Limits.Columns}.");
        if (Rows != reader.Metadata!.NumRows)
            throw Damaged("its row groups do not add up to its rows");
    }

    public string Name => source.Name;

    public ParquetSchema Schema { get; }

    /// <summary>The leaves of the schema.</summary>
    public DataField[] Fields { get; }

    public int[] GroupRows { get; }

    public long Rows => GroupRows.Sum(rows => (long)rows);

    public Chunk Read(int group, int column) =>
        Guard(() =>
        {
            DataField field = Fields[column];
            using ParquetRowGroupReader columns = reader.OpenRowGroupReader(group);
            ColumnMetaData stored = columns.GetMetadata(field)!.MetaData!;
            long room = Math.Min(Array.MaxLength, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / MostBytesPerValue);
            if (stored.TotalUncompressedSize > Limits.UnpackedBytes || stored.NumValues > room)
            {
                throw new DataException(
                    $"The column {Text.Quote(field.Path.FirstPart!)} of {Name} has {Text.Count(stored.NumValues, "value")} in "
                        + "one row group, "
                        + $"which unpack to {stored.TotalUncompressedSize >> 20} MB. The limits are {room:N0} and 2 GB. Write "
                        + "smaller row groups."
                );
            }

            if (field.MaxRepetitionLevel == 0 && stored.NumValues != GroupRows[group])
                throw Damaged("its columns differ in length");
            var chunk = (Chunk)
                Activator.CreateInstance(typeof(Chunk<>).MakeGenericType(field.ClrType), field, (int)stored.NumValues)!;
            chunk.Fill(columns);
            return chunk.Rows == GroupRows[group] ? chunk : throw Damaged("its columns differ in length");
        });

    public void Dispose()
    {
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
        source.Dispose();
    }

    private DataException Damaged(string sign, Exception? cause = null) =>
        new($"{Name} is a damaged or incomplete Parquet file, or one of a kind that cannot be read: {sign}.", cause);

    /// <summary>The library meets damage with exceptions of every kind.</summary>
    private T Guard<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not DataException)
        {
            throw Damaged(Text.Shorten(error.GetBaseException().Message, 120).TrimEnd('.'), error);
        }
    }
}
