using ClusterMcd.Tables.Reading;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Tables;

/// <summary>An open file of rows under named columns, in any format. Its rows can be read many times, but not at once.</summary>
public interface ITable : IDisposable
{
    string Name { get; }

    /// <summary>The names as written, or null for a file that has none.</summary>
    string[]? Header { get; }

    /// <summary>A different name for each column.</summary>
    string[] Names { get; }

    Column[] Columns { get; }

    /// <summary>Whether the columns mean something only by their position, as those of an embedding do.</summary>
    bool IsArray { get; }

    MissingMarks Missing { get; }

    /// <summary>A comma if the file has shown that as its decimal mark, which a later file may be too short to show.</summary>
    char? DecimalMark => null;

    /// <summary>What was guessed or passed over, for the user to check.</summary>
    List<Message> Notes { get; }

    /// <summary>Tells the format by the file's first bytes.</summary>
    static ITable Open(string path, TableFormat format, CancellationToken cancellation = default) =>
        Open(TableSource.Open(path, cancellation), format, cancellation);

    /// <summary>The table owns the source from now on.</summary>
    static ITable Open(TableSource source, TableFormat format, CancellationToken cancellation = default)
    {
        try
        {
            return Formats.Open(source, format, cancellation);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    IRowCursor ReadRows();

    /// <summary>Reads the parser's columns of all rows into memory.</summary>
    /// <param name="parser">The columns, and what a missing value means.</param>
    /// <param name="willChange">Whether the numbers will be scaled or filled in, which needs double precision.</param>
    /// <param name="threads">The most threads to use.</param>
    /// <param name="progress">Told the share that is read.</param>
    /// <param name="cancellation">Ends the reading with an exception.</param>
    NumericTable Load(RowParser parser, bool willChange, int threads, Action<double>? progress, CancellationToken cancellation);

    /// <summary>Null unless the file lists only the numbers that are not zero.</summary>
    internal SparseReading? ReadSparsely(int[] columns) => null;

    /// <summary>As CSV that the same spreadsheet would open.</summary>
    ILabeledOutput LabelAsText(Stream stream, bool toTerminal);

    /// <summary>It may read the rows, so it comes before <see cref="ReadRows"/>.</summary>
    ILabeledOutput LabelAsParquet(Stream stream) => new Columnar.LabeledParquet(this, stream);
}

/// <summary>One pass over a table's rows. Its errors name the place.</summary>
public interface IRowCursor : IDisposable
{
    /// <summary>Where the row is, such as "line 7".</summary>
    string Place { get; }

    bool Read();

    /// <summary>NaN for a missing value. A code for one, and a number beyond the limit, are left to the caller.</summary>
    double NumberAt(int column);

    string TextAt(int column);

    /// <summary>Writes the numbers of several columns, and returns whether all are present and within the limit.</summary>
    bool TryNumbers(int[] columns, Span<double> values);

    /// <inheritdoc cref="Vectors.Parse"/>
    int VectorAt(int column, Span<double> entries) => Vectors.Parse(this[column], entries);

    /// <summary>
    /// Reads on by as many rows as fit, if these columns of them are stored as finite floats that need only be copied. Otherwise
    /// it reads none, and <see cref="Read"/> takes over. Returns their number.
    /// </summary>
    int ReadFloats(int[] columns, Span<float> values) => 0;

    /// <summary>A cell as it was written.</summary>
    ReadOnlySpan<byte> this[int column] { get; }

    DataException Error(int column, Message problem);
}
