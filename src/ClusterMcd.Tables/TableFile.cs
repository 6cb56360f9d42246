using ClusterMcd.Tables.Reading;
using ClusterMcd.Tables.Writing;

namespace ClusterMcd.Tables;

/// <summary>A text table whose layout has been detected from its first rows. Its rows can be read many times.</summary>
public sealed class TableFile : ITable
{
    private const int SampleRows = 1000;

    internal TableFile(TableSource source, TableFormat format)
    {
        Source = source;
        (System.Text.Encoding? encoding, FromWindows) = EncodingDetector.Detect(source, format.Encoding, Notes);
        Dialect = new(format.Delimiter ?? DelimiterDetector.Detect(source, encoding, format.DecimalMark), encoding);
        List<SampleRow> sample = SampleRow.Read(source, Dialect, SampleRows);
        if (sample.Count == 0)
            throw new DataException($"{Name} is empty.");

        HeaderLayout layout = HeaderDetector.Detect(Name, sample, format.HasHeader, Notes);
        Header = layout.Header;
        Width = layout.Width;
        FirstLine = layout.FirstRow < sample.Count ? sample[layout.FirstRow].Line : sample[^1].Line + 1;
        if (layout.Skipped > 0)
            Notes.Add(
                $"Passed over {Text.Count(layout.Skipped, "line")} above the table, from {Text.Quote(string.Join(' ', sample[0].Cells).Trim())}."
            );

        Names = Column.UniqueNames(Header ?? [.. Enumerable.Repeat("", Width)]);
        (List<string>[] values, int[] numbers) = SampleColumns(sample[layout.FirstRow..]);
        Columns =
        [
            .. Names.Select(
                (name, column) =>
                {
                    (ColumnKind kind, bool holdsNumbers) = ColumnClassifier.Classify(
                        Header?[column],
                        column,
                        values[column],
                        numbers[column]
                    );
                    return new Column(name, kind, holdsNumbers);
                }
            ),
        ];
        Marks = new(
            [.. values.Select((cells, column) => Columns[column].HoldsNumbers ? cells : [])],
            Dialect.Delimiter,
            format.DecimalMark
        );
        Notes.AddRange(
            Marks.AssumedThousands.Select(guess =>
                $"In the column {Text.Quote(Names[guess.Column])}, {Text.Quote(guess.Cell)} is read with a thousands separator, going by the other columns. If that is wrong, correct the file."
            )
        );
    }

    public string Name => Source.Name;

    internal TableSource Source { get; }

    internal Dialect Dialect { get; }

    internal bool FromWindows { get; }

    /// <summary>The names as written, or null for a file without a header.</summary>
    public string[]? Header { get; }

    public string[] Names { get; }

    public Column[] Columns { get; }

    public bool IsArray => false;

    public int Width { get; }

    /// <summary>The line of the first data row.</summary>
    internal long FirstLine { get; }

    internal DecimalMarks Marks { get; }

    /// <summary>What was guessed or passed over, for the user to check.</summary>
    public List<string> Notes { get; } = [];

    public static TableFile Open(string path, TableFormat format, CancellationToken cancellation = default)
    {
        TableSource source = TableSource.Open(path, cancellation);
        try
        {
            return new(source, format);
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>Starts at the first data row. Only one reading can be under way.</summary>
    public RowReader ReadRows() => new(this, new(Source, Dialect, FirstLine), settlesMarks: true);

    /// <summary>Reads one segment into the buffer. Any number of these can be under way.</summary>
    internal RowReader ReadRows(Segment segment, byte[] buffer)
    {
        Source.ReadAt(segment.Offset, buffer.AsSpan(0, segment.Length));
        return new(
            this,
            new(Source, Dialect, FirstLine, buffer.AsMemory(0, segment.Length), segment.LinesBefore),
            settlesMarks: false
        );
    }

    IRowCursor ITable.ReadRows() => ReadRows();

    public NumericTable Load(RowParser parser, bool willChange, int threads, Action<double>? progress, CancellationToken cancellation) =>
        TextLoader.Load(this, parser, threads, progress, cancellation);

    public TableWriter CreateWriter(Stream stream, bool toTerminal) => new(stream, this, toTerminal);

    public void Dispose() => Source.Dispose();

    /// <summary>The first values of each column. A column that has none in the sample is followed down the file until it does.</summary>
    private (List<string>[] Values, int[] Numbers) SampleColumns(List<SampleRow> rows)
    {
        List<string>[] values = [.. Names.Select(_ => new List<string>())];
        int[] numbers = new int[Width];

        void Take(int column, string cell, CellKind kind)
        {
            if (kind != CellKind.Missing)
                values[column].Add(cell);
            if (kind == CellKind.Number)
                numbers[column]++;
        }

        foreach (SampleRow row in rows.Where(row => !row.IsComment(Width)))
        {
            for (int column = 0; column < Width; column++)
                Take(column, row[column], row.KindAt(column));
        }

        List<int> unseen = [.. Enumerable.Range(0, Width).Where(column => values[column].Count == 0)];
        if (unseen.Count == 0)
            return (values, numbers);
        using RowReader reader = ReadRows();
        while (unseen.Count > 0 && reader.Read())
        {
            foreach (int column in unseen)
            {
                if (!reader[column].IsEmpty && reader.TextAt(column) is var cell)
                    Take(column, cell, Numbers.KindOf(cell));
            }

            unseen.RemoveAll(column => values[column].Count >= 20);
        }

        return (values, numbers);
    }
}
