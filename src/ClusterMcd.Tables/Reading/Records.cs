using System.Text;
using CsvHelper;

namespace ClusterMcd.Tables.Reading;

/// <summary>How a file is split into cells.</summary>
/// <param name="Delimiter">A space for runs of spaces, or <see cref="NoDelimiter"/>.</param>
/// <param name="Encoding">Null for UTF-8.</param>
internal sealed record Dialect(char Delimiter, Encoding? Encoding)
{
    /// <summary>The unit separator, which leaves each line of a one-column file whole.</summary>
    public const char NoDelimiter = '\u001F';
}

/// <summary>A file's records as trimmed UTF-8 cells. Empty rows are passed over. This is the only user of the CSV parser.</summary>
internal sealed class Records : IDisposable
{
    private readonly TableSource source;
    private readonly long strictFromLine;
    private readonly long linesBefore;
    private readonly CsvReader reader;
    private readonly List<int>? fields;

    /// <param name="source">The bytes.</param>
    /// <param name="dialect">How to split them.</param>
    /// <param name="strictFromLine">From this line on, an overlong cell or a quote that swallows lines is an error.</param>
    /// <param name="segment">Bytes to read in place of the whole source.</param>
    /// <param name="linesBefore">The lines above them.</param>
    public Records(
        TableSource source,
        Dialect dialect,
        long strictFromLine = long.MaxValue,
        ReadOnlyMemory<byte>? segment = null,
        long linesBefore = 0
    )
    {
        this.source = source;
        this.strictFromLine = strictFromLine;
        this.linesBefore = linesBefore;
        fields = dialect.Delimiter == ' ' ? [] : null;
        var options = new CsvReaderOptions
        {
            Separator = dialect.Delimiter,
            Encoding = dialect.Encoding,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,
            MaxRecordSize = Limits.RowBytes,
            OnMalformedRecord = record =>
            {
                bool swallows =
                    record.Reason == CsvMalformedReason.UnterminatedQuote
                    || (
                        record.Reason == CsvMalformedReason.TextAfterClosingQuote
                        && record.RawRecord.AsSpan().ContainsAny('\n', '\r')
                    );
                if (swallows && record.LineNumber >= strictFromLine)
                    throw new DataException(
                        $"{source.Name}, line {record.LineNumber}: a quote opens here and is not closed at the end of its cell."
                    );
            },
        };
        reader = segment is { } bytes
            ? CsvReader.Create(bytes, options)
            : CsvReader.Create(source.Rewind(), options, leaveOpen: true);
    }

    /// <summary>The line on which the record starts, from 1.</summary>
    public long Line { get; private set; }

    public int Count { get; private set; }

    public bool StartsWithHash { get; private set; }

    /// <summary>Empty beyond the end of a short record.</summary>
    public ReadOnlySpan<byte> this[int cell] => cell < Count ? reader.GetSpan(fields?[cell] ?? cell) : [];

    public static DataException Damaged(TableSource source, Exception cause) =>
        new($"{source.Name} is a damaged or incomplete gzip file.", cause);

    public bool Read()
    {
        try
        {
            while (reader.Read())
            {
                ReadOnlySpan<byte> raw = reader.RawRecord;
                Line = linesBefore + reader.LineNumber;
                Count = reader.FieldCount;
                StartsWithHash = raw is [(byte)'#', ..];
                if (fields is not null)
                    DropRunsOfSpaces(fields);
                if (raw.Length > Limits.Columns)
                    CheckLimits();
                if (raw is [.., >= (byte)'0' and <= (byte)'9'] || !IsEmptyRow())
                    return true;
            }

            return false;
        }
        catch (CsvFormatException error)
        {
            throw new DataException(
                $"{source.Name}, line {Math.Max(Line + 1, error.LineNumber)}: the row is longer than the limit of 16 MB. Look for a quote that is not closed.",
                error
            );
        }
        catch (InvalidDataException error)
        {
            throw Damaged(source, error);
        }
    }

    /// <summary>The parser's own fast, exactly rounded conversion. It would take a comma for a group separator, so none may occur.</summary>
    public bool TryParsePlain(int cell, out double value)
    {
        value = 0;
        return this[cell] is [.., >= (byte)'0' and <= (byte)'9'] text
            && !text.Contains((byte)',')
            && reader.TryParse(fields?[cell] ?? cell, out value);
    }

    public string[] Cells()
    {
        string[] cells = new string[Count];
        for (int cell = 0; cell < cells.Length; cell++)
            cells[cell] = Text.Decode(this[cell]).Trim().Trim('\uFEFF');
        return cells;
    }

    public void Dispose() => reader.Dispose();

    // A lone "" is how a one-column file writes a missing value. Ctrl-Z ends old DOS files, and ``` a table pasted from a chat.
    private bool IsEmptyRow()
    {
        if (Count == 1)
            return reader.RawRecord.Trim(" \t\u001A"u8).IsEmpty || reader.RawRecord.StartsWith("```"u8);
        for (int cell = 0; cell < Count; cell++)
        {
            if (!this[cell].IsEmpty)
                return false;
        }

        return true;
    }

    private void DropRunsOfSpaces(List<int> kept)
    {
        kept.Clear();
        for (int field = 0; field < reader.FieldCount; field++)
        {
            if (!reader.GetRawSpan(field).Trim(" \t"u8).IsEmpty)
                kept.Add(field);
        }

        Count = kept.Count;
    }

    private void CheckLimits()
    {
        if (Count > Limits.Columns)
            throw new DataException(
                $"{source.Name}, line {Line}: the row has {Count} columns, and the limit is {Limits.Columns}."
            );
        for (int cell = 0; cell < Count && Line >= strictFromLine; cell++)
        {
            if (this[cell].Length > Limits.CellBytes)
                throw new DataException(
                    $"{source.Name}, line {Line}, column {cell + 1}: the cell is longer than the limit of 1 MB. Look for a quote that is not closed."
                );
        }
    }
}
