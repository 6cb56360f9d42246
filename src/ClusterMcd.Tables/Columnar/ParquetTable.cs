using ClusterMcd.Tables.Classifying;
using ClusterMcd.Tables.Loading;
using ClusterMcd.Tables.Requests;
using ClusterMcd.Tables.Sources;
using ClusterMcd.Tables.Writing;
using Parquet.Schema;

namespace ClusterMcd.Tables.Columnar;

/// <summary>A Parquet file, whose columns are chosen as those of a text table are. A list of numbers is a vector.</summary>
internal sealed class ParquetTable : ITable
{
    private ParquetTable(ParquetFile file, TableFormat format)
    {
        File = file;
        Missing = format.Missing;
        Header = Array.ConvertAll(file.Fields, NameOf);
        Names = Column.UniqueNames(Header);
        if (file.Rows == 0)
            throw new DataException($"{Name} has no data rows.");
        Columns = [.. Names.Select((_, column) => Classify(column))];
    }

    public ParquetFile File { get; }

    public string Name => File.Name;

    public string[] Header { get; }

    public string[] Names { get; }

    public Column[] Columns { get; }

    public bool IsArray => false;

    public MissingMarks Missing { get; }

    public List<Message> Notes { get; } = [];

    public static ITable Open(TableSource opened, TableFormat format, CancellationToken cancellation)
    {
        TableSource source = opened.Unpacked(Limits.UnpackedBytes, cancellation);
        try
        {
            return new ParquetTable(new(source), format);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    public IRowCursor ReadRows() => new ParquetCursor(this, 0, File.Rows);

    /// <summary>Loads the rows. The reader has one position in the file, so it takes one thread.</summary>
    public NumericTable Load(
        RowParser parser,
        bool willChange,
        int threads,
        Action<double>? progress,
        CancellationToken cancellation
    )
    {
        bool asFloats = !willChange && parser.Columns.All(column => Chunk.FitsFloat(File.Fields[column]));
        var loader = new PartLoader(Name, File.Rows, parser, asFloats);
        int[] starts = new int[File.GroupRows.Length];
        for (int group = 1; group < starts.Length; group++)
            starts[group] = starts[group - 1] + File.GroupRows[group - 1];
        return loader.Load(starts, (first, end) => new ParquetCursor(this, first, end), threads: 1, progress, cancellation);
    }

    public ILabeledOutput LabelAsText(Stream stream, LabelColumns added, bool toTerminal) =>
        new LabeledText(this, added, new(stream, toTerminal: toTerminal));

    public ILabeledOutput LabelAsParquet(Stream stream, LabelColumns added) => new LabeledCopy(this, added, stream);

    public void Dispose() => File.Dispose();

    /// <summary>
    /// Returns a field's column name. A list's entries have a path such as v.list.element, and a structure's members one such as
    /// address.zip.
    /// </summary>
    private static string NameOf(DataField field)
    {
        List<string> path = field.Path.ToList();
        bool isEntry = field.MaxRepetitionLevel > 0;
        return string.Join(
            '.',
            path.Where((part, depth) => depth == 0 || !isEntry || part is not ("list" or "element" or "item" or "array" or "bag"))
        );
    }

    /// <summary>Finds what one column holds. It takes a column at a time, so that only one is unpacked at once.</summary>
    private Column Classify(int column)
    {
        DataField field = File.Fields[column];
        bool isVector = field.MaxRepetitionLevel == 1 && Chunk.IsNumeric(field);
        if (field.MaxRepetitionLevel > 0 && !isVector)
            return new(Names[column], ColumnKind.Text, HoldsNumbers: false);

        using IRowCursor rows = ReadRows();
        var sample = new ColumnSample(new(Missing));
        for (int row = 0; (row < ColumnSample.Rows || sample.Values.Count == 0) && rows.Read(); row++)
        {
            if (!isVector)
                sample.Add(rows.TextAt(column));
            else if (rows.VectorAt(column, []) is > 0 and int length)
                return new(Names[column], ColumnKind.Vector, HoldsNumbers: false) { Length = length };
        }

        return ColumnClassifier.Classify(Names[column], Header[column], column, sample);
    }
}
