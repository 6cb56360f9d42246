using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using ClusterMcd.Tables.Delimited;
using ClusterMcd.Tables.Detecting;
using ClusterMcd.Tables.Parsing;
using ClusterMcd.Tables.Requests;
using ClusterMcd.Tables.Sources;

namespace ClusterMcd.Tables.Converted;

/// <summary>Weka's format: a list of typed attributes, and then rows, which may be sparse.</summary>
internal sealed partial class ArffFile
{
    private const int MostLeadingComments = 10_000;
    private const string Quoted = """(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')""";

    private readonly TableSource source;
    private readonly List<Attribute> attributes = [];
    private long line;

    private ArffFile(TableSource source) => this.source = source;

    public static bool Starts(TableSource source, TableFormat format)
    {
        return Array.Find(source.Head(256), first => first is > (byte)' ' and < 0x80) is (byte)'%' or (byte)'@'
            && Lines(source, format, []).Take(MostLeadingComments).FirstOrDefault(text => !IsIdle(text)) is { } first
            && first.StartsWith("@relation", StringComparison.OrdinalIgnoreCase);
    }

    public static TableFile Open(TableSource source, TableFormat format, CancellationToken cancellation)
    {
        var plain = new TableFormat(DecimalMark: '.', HasHeader: true) { Missing = format.Missing, KeepsFooter = true };
        return Conversion.Read(source, text => new ArffFile(source).Convert(text, format, cancellation), plain, cancellation);
    }

    private static bool IsIdle(string line) => line is "" or ['%', ..];

    /// <summary>Returns the file's lines, trimmed. One that is longer than a row may be is an error.</summary>
    private static IEnumerable<string> Lines(TableSource source, TableFormat format, List<Message> notes)
    {
        Encoding? encoding = EncodingDetector.Detect(source, format.Encoding, notes).Encoding;
        var bytes = new BufferedStream(new Dialect(Dialect.NoDelimiter, encoding, Spelling.Usual).Open(source), 1 << 16);
        List<byte> text = [];
        long line = 1;
        for (
            int previous = 0, current = bytes.ReadByte();
            current >= 0 || text.Count > 0;
            previous = current, current = bytes.ReadByte()
        )
        {
            if (current is not ('\r' or '\n' or -1))
            {
                text.Add((byte)current);
                if (text.Count > Limits.RowBytes)
                    throw source.Error(line, "the row is longer than the limit of 16 MB.");
            }
            else if (current != '\n' || previous != '\r')
            {
                yield return Text.Decode(CollectionsMarshal.AsSpan(text)).Trim('\uFEFF', '\u001A').Trim();
                text.Clear();
                line++;
            }
        }
    }

    private static string Unquote(string value) =>
        value is ['\'', .., '\''] or ['"', .., '"']
            ? Escape()
                .Replace(value[1..^1], match => match.Value[1] switch
                    {
                        'n' => "\n",
                        't' => "\t",
                        'r' => "\r",
                        var c => $"{c}",
                    })
            : value;

    private Origin Convert(Conversion text, TableFormat format, CancellationToken cancellation)
    {
        List<Message> notes = [];
        bool isInData = false;
        foreach (string content in Lines(source, format, notes))
        {
            cancellation.ThrowIfCancellationRequested();
            line++;
            if (isInData && !IsIdle(content))
            {
                text.WriteRow(content[0] == '{' ? SparseRow(content) : DenseRow(content));
            }
            else if (content.StartsWith("@data", StringComparison.OrdinalIgnoreCase) && attributes.Count > 0)
            {
                isInData = true;
                text.WriteRow(attributes.Select(attribute => attribute.Name));
            }
            else
            {
                if (!IsIdle(content) && !content.StartsWith("@relation", StringComparison.OrdinalIgnoreCase))
                    attributes.Add(ReadAttribute(content));
                text.WriteEmptyRow();
            }
        }

        // By Weka's convention, a last attribute with listed values is the class.
        int[] classes = attributes is [_, .., { IsNominal: true }] ? [attributes.Count - 1] : [];
        return isInData
            ? new(row => $"line {row}", [.. notes], [.. attributes.Select(attribute => attribute.Kind)], classes)
            : throw new DataException($"{source.Name} starts as an ARFF file, but has no @data line.");
    }

    private Attribute ReadAttribute(string content)
    {
        Match match = Declaration().Match(content);
        if (!match.Success)
            throw source.Error(
                line,
                $"{Text.Quote(content)} is not an attribute, such as @attribute area numeric, and no @data line is above it."
            );
        if (attributes.Count == Limits.Columns)
            throw source.Error(line, $"there are more attributes than the limit of {Limits.Columns}.");
        string name = Unquote(match.Groups["name"].Value);
        string type = match.Groups["type"].Value;
        return type.ToLowerInvariant() switch
        {
            "numeric" or "real" or "integer" => new(name, null, "0"),
            "string" => new(name, ColumnKind.Text, ""),
            "date" => new(name, ColumnKind.Date, ""),
            ['{', ..] => new(name, ColumnKind.Text, Values(type[1..^1]).FirstOrDefault(""), IsNominal: true),
            _ => throw source.Error(
                line,
                $"the type {Text.Quote(type)} is not one of numeric, real, integer, string, date and {{a,b}}."
            ),
        };
    }

    private string[] DenseRow(string content)
    {
        string[] cells = content.AsSpan().ContainsAny("'\"% \t") ? Values(content) : content.Split(',');
        if (cells.Length == attributes.Count || (cells.Length == attributes.Count + 1 && cells[^1] == ""))
            return cells[..attributes.Count];
        if (cells is [.., ['{', ..]])
            throw source.Error(
                line,
                $"the row has a weight in braces. Make that an attribute, and name it with {Setting.Weight}."
            );
        throw source.Error(
            line,
            $"the row has {Text.Count(cells.Length, "value")}, but the file declares {Text.Count(attributes.Count, "attribute")}."
        );
    }

    /// <summary>Returns the cells of a row such as {0 1.5, 7 yes}. What it leaves out is 0, or the first of its levels.</summary>
    private string[] SparseRow(string content)
    {
        string[] cells = [.. attributes.Select(attribute => attribute.Zero)];
        Match match = Sparse().Match(content);
        if (!match.Success)
            throw source.Error(line, "a sparse row must look like {0 1.5, 7 yes}.");
        foreach ((Capture index, Capture value) in match.Groups["index"].Captures.Zip(match.Groups["value"].Captures))
        {
            if (!int.TryParse(index.Value, out int column) || column >= cells.Length)
                throw source.Error(line, $"there is no attribute {index.Value}. They count from 0.");
            cells[column] = Unquote(value.Value);
        }

        return cells;
    }

    /// <summary>Splits a row into its values at commas, or at spaces where there are none.</summary>
    private static string[] Values(string content)
    {
        string[] values = [.. CommaValue().Matches(content).Select(match => match.Groups["value"].Value.Trim())];
        if (values.Length == 1)
            values = [.. SpaceValue().Matches(values[0]).Select(match => match.Value)];
        return Array.ConvertAll(values, Unquote);
    }

    [GeneratedRegex($@"^@attribute\s+(?<name>{Quoted}|[^\s{{]+)\s*(?<type>\{{.*\}}|\w+)", RegexOptions.IgnoreCase)]
    private static partial Regex Declaration();

    [GeneratedRegex($@"\G(?:^|,)(?<value>(?>{Quoted}|[^,%])*)")]
    private static partial Regex CommaValue();

    [GeneratedRegex($@"{Quoted}|\S+")]
    private static partial Regex SpaceValue();

    [GeneratedRegex($@"^\{{(?>\s*(?<index>[0-9]+)\s+(?<value>{Quoted}|[^\s,}}]+)\s*,?)*\s*\}}\s*(%.*)?$")]
    private static partial Regex Sparse();

    [GeneratedRegex(@"\\.")]
    private static partial Regex Escape();

    /// <param name="Name">Without quotes.</param>
    /// <param name="Kind">Null for numbers, which may still be keys.</param>
    /// <param name="Zero">The value where a sparse row has none.</param>
    /// <param name="IsNominal">Whether the declaration lists its values.</param>
    private sealed record Attribute(string Name, ColumnKind? Kind, string Zero, bool IsNominal = false);
}
