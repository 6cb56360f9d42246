namespace ClusterMcd.Tables.Reading;

/// <summary>A run of whole lines in a file.</summary>
/// <param name="Offset">Of its first byte.</param>
/// <param name="Length">In bytes.</param>
/// <param name="LinesBefore">The number of lines above it.</param>
internal readonly record struct Segment(long Offset, int Length, long LinesBefore);

/// <summary>
/// What a quick pass over the bytes tells. Counting line ends is far quicker than parsing, and then the matrix never has to
/// grow, which would double the peak memory.
/// </summary>
/// <param name="Lines">At least the number of rows.</param>
/// <param name="Segments">Parts that can be parsed apart. There are none if quotes beyond the first part could hide line ends.</param>
internal sealed record LineIndex(long Lines, IReadOnlyList<Segment> Segments)
{
    private const int SegmentBytes = 1 << 19;

    public static LineIndex Of(TableFile table, CancellationToken cancellation)
    {
        Stream stream = table.Source.Rewind();
        byte[] buffer = new byte[SegmentBytes];
        List<Segment> segments = [];
        bool divisible = table.Source.Length is not null && table.Dialect.Encoding is null;
        bool afterReturn = false;
        long position = 0;
        long lines = 0;
        Segment open = default;
        for (
            int length;
            (length = Fill(table.Source, stream, buffer)) > 0;
            position += length, cancellation.ThrowIfCancellationRequested()
        )
        {
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, length);
            int returns = bytes.Count((byte)'\r');
            int end = bytes.LastIndexOf((byte)'\n') + 1;
            lines +=
                bytes.Count((byte)'\n')
                + returns
                - (returns > 0 ? bytes.Count("\r\n"u8) : 0)
                - (afterReturn && bytes[0] == '\n' ? 1 : 0);
            afterReturn = bytes[^1] == '\r';
            divisible &= (end > 0 || length < buffer.Length) && !bytes[(position == 0 ? end : 0)..].Contains((byte)'"');
            if (!divisible || end == 0)
                continue;
            segments.Add(open with { Length = (int)(position + end - open.Offset) });
            open = new(position + end, 0, lines - bytes[end..].Count((byte)'\r'));
        }

        return new(lines + 1, divisible ? [.. segments, open with { Length = (int)(position - open.Offset) }] : []);
    }

    private static int Fill(TableSource source, Stream stream, byte[] buffer)
    {
        try
        {
            return stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (InvalidDataException error)
        {
            throw Records.Damaged(source, error);
        }
    }
}
