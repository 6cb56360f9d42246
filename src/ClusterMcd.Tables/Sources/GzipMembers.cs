using System.IO.Compression;

namespace ClusterMcd.Tables.Sources;

/// <summary>
/// Unpacks every member of a gzip file. GZipStream goes on to a member that follows at once, but ends in silence at any other
/// bytes, and does not tell where.
/// </summary>
internal sealed class GzipMembers(string name, FileStream file) : ReadOnlyStream
{
    private Feed feed = new(file, file.Position, long.MaxValue);
    private GZipStream? members;

    public override int Read(Span<byte> buffer)
    {
        try
        {
            while (true)
            {
                members ??= new(feed, CompressionMode.Decompress);
                int read = members.Read(buffer);
                if (read > 0 || buffer.IsEmpty || feed.HasEnded || !MoveToNextMember())
                    return read;
            }
        }
        catch (InvalidDataException error)
        {
            throw new DataException($"{name} is a damaged or incomplete gzip file.", error);
        }
    }

    /// <summary>Fed its last bytes one at a time, GZipStream stops just after the first one that is not its own.</summary>
    private bool MoveToNextMember()
    {
        var replay = new Feed(file, feed.Start, feed.LastRead);
        using (var again = new GZipStream(replay, CompressionMode.Decompress))
        {
            // CopyTo would read the file to its end.
            byte[] seen = new byte[1 << 14];
            while (again.Read(seen) > 0) { }
        }

        file.Position = replay.LastRead;
        var rest = new BufferedStream(file);
        long next = replay.LastRead;
        int first;
        while ((first = rest.ReadByte()) == 0)
            next++;
        if (first >= 0 && (first != 0x1F || rest.ReadByte() != 0x8B || next <= feed.Start))
            throw new InvalidDataException("Only zeros may stand between members.");

        members!.Dispose();
        members = null;
        feed = new(file, next, long.MaxValue);
        return first >= 0;
    }

    private sealed class Feed : ReadOnlyStream
    {
        private readonly FileStream file;
        private readonly long singlyFrom;

        public Feed(FileStream file, long start, long singlyFrom)
        {
            this.file = file;
            this.singlyFrom = singlyFrom;
            Start = start;
            file.Position = start;
        }

        public long Start { get; }

        /// <summary>Where the latest read began.</summary>
        public long LastRead { get; private set; }

        public bool HasEnded { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            LastRead = file.Position;
            int read = file.Read(buffer[..(int)Math.Clamp(singlyFrom - LastRead, 1, buffer.Length)]);
            HasEnded = read == 0;
            return read;
        }
    }
}

/// <summary>What every stream that only reads forward has in common.</summary>
internal abstract class ReadOnlyStream : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public abstract override int Read(Span<byte> buffer);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() { }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
