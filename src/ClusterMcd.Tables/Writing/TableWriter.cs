using System.Buffers;
using System.Globalization;
using System.Text.Unicode;
using ClusterMcd.Tables.Delimited;
using ClusterMcd.Tables.Parsing;
using CsvHelper;

namespace ClusterMcd.Tables.Writing;

/// <summary>Writes UTF-8 CSV in which users' text stays text: a cell that a spreadsheet would run gets an apostrophe.</summary>
public sealed class TableWriter : IDisposable
{
    private static readonly SearchValues<byte> NumberBytes = SearchValues.Create("0123456789.,"u8);

    private readonly CsvWriter writer;
    private readonly bool decimalComma;
    private readonly bool toTerminal;

    /// <param name="stream">Stays open.</param>
    /// <param name="like">
    /// The table whose delimiter and decimal mark to keep, so that the same spreadsheet opens the result.
    /// </param>
    /// <param name="toTerminal">Whether control characters must be replaced.</param>
    public TableWriter(Stream stream, TableFile? like = null, bool toTerminal = false)
    {
        char delimiter = like?.Dialect.Delimiter ?? ',';
        decimalComma = like?.Marks.Prevailing == ',';
        this.toTerminal = toTerminal;
        writer = CsvWriter.Create(
            stream,
            new CsvWriterOptions
            {
                Separator = delimiter is ' ' or Dialect.NoDelimiter ? (decimalComma ? ';' : ',') : delimiter,
                NewLine = "\n",
                WriteByteOrderMark = like?.FromWindows == true && stream.CanSeek,
            },
            leaveOpen: true
        );
    }

    public void Write(string text)
    {
        bool runs = text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r', ..];
        if (runs && (Spelling.Usual.KindOf(text) == CellKind.Text || text.Contains('=')))
            text = "'" + text;
        writer.WriteField(toTerminal ? Text.Printable(text) : text);
    }

    /// <summary>Copies a cell. Most need no second look.</summary>
    public void Write(ReadOnlySpan<byte> cell)
    {
        bool harmless =
            cell is [] or [>= (byte)'A' or (>= (byte)'.' and <= (byte)'9'), ..]
            || (cell is [(byte)'-', ..] && !cell[1..].ContainsAnyExcept(NumberBytes));
        if (harmless && !toTerminal && Utf8.IsValid(cell) && cell is not [0xC2 or 0xE2 or 0xE3, ..])
            writer.WriteField(cell);
        else
            Write(Text.Decode(cell));
    }

    public void Write(long number) => writer.WriteField(number);

    /// <summary>With round-trip precision.</summary>
    public void Write(double number)
    {
        Span<byte> text = stackalloc byte[32];
        number.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        if (decimalComma)
            text.Replace((byte)'.', (byte)',');
        writer.WriteField((ReadOnlySpan<byte>)text[..length]);
    }

    public void EndRow() => writer.EndRecord();

    public void Dispose() => writer.Dispose();
}
