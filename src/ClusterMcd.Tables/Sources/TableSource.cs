using Microsoft.Win32.SafeHandles;

namespace ClusterMcd.Tables.Sources;

/// <summary>
/// Bytes that can be read more than once. A pipe is copied to a private temporary file, and gzip is undone on the fly.
/// </summary>
public sealed class TableSource : IDisposable
{
    private readonly FileStream file;
    private readonly SafeFileHandle handle;
    private readonly bool isGzip;
    private readonly (long Length, DateTime Time) stamp;

    private TableSource(string name, FileStream file, bool isCopy = true)
    {
        Name = name;
        IsCopy = isCopy;
        this.file = file;
        handle = file.SafeFileHandle;
        stamp = StampOf(handle);
        isGzip = file.ReadByte() == 0x1F && file.ReadByte() == 0x8B;
    }

    public string Name { get; }

    /// <summary>Whether the bytes came through a pipe, and so cannot be opened again.</summary>
    public bool IsCopy { get; }

    public long StoredLength => stamp.Length;

    /// <summary>Names a line as the user sees it.</summary>
    internal Func<long, string> PlaceOf { get; set; } = line => $"line {line}";

    /// <summary>The number of bytes, unless they are compressed.</summary>
    internal long? Length => isGzip ? null : file.Length;

    /// <param name="path">A file, or - for standard input.</param>
    /// <param name="cancellation">Ends the wait for a pipe.</param>
    public static TableSource Open(string path, CancellationToken cancellation = default)
    {
        if (path == "-")
            return Copy("standard input", Console.OpenStandardInput(), cancellation);
        FileStream stream = OpenFile(path);
        return stream.CanSeek ? new(path, stream, isCopy: false) : Copy(path, stream, cancellation);
    }

    private static FileStream OpenFile(string path)
    {
        if (Directory.Exists(path))
            throw new DataException($"{path} is a folder, not a file.");
        try
        {
            // Sharing for writing lets us read a file that a spreadsheet holds open.
            return new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new DataException(
                error is FileNotFoundException or DirectoryNotFoundException
                    ? $"There is no file {path}."
                    : $"Cannot read {path}: {error.Message}",
                error
            );
        }
    }

    /// <summary>
    /// Returns a second source of the same bytes, for a table to own. The two must not be read at once, and this one must outlive
    /// the other.
    /// </summary>
    public TableSource Lend()
    {
        var borrowed = new FileStream(
            new SafeFileHandle(handle.DangerousGetHandle(), ownsHandle: false),
            FileAccess.Read,
            bufferSize: 0
        );
        borrowed.Position = 0;
        return new(Name, borrowed, IsCopy);
    }

    /// <summary>Starts over, which ends any earlier reading. The stream needs no disposing.</summary>
    public Stream Rewind()
    {
        file.Position = 0;
        return isGzip ? new GzipMembers(Name, file) : file;
    }

    /// <summary>Returns the first bytes, or all if they are fewer.</summary>
    internal byte[] Head(int length)
    {
        byte[] head = new byte[length];
        return head[..Rewind().ReadAtLeast(head, length, throwOnEndOfStream: false)];
    }

    /// <summary>Starts over on the bytes as they are stored.</summary>
    public Stream RewindStored()
    {
        file.Position = 0;
        return file;
    }

    /// <summary>Whether the name now leads to a file of another size or time, or to none.</summary>
    public bool HasChanged()
    {
        try
        {
            using FileStream? now = IsCopy ? null : OpenFile(Name);
            return now is not null && StampOf(now.SafeFileHandle) != stamp;
        }
        catch (DataException)
        {
            return true;
        }
    }

    /// <summary>Reads stored bytes at an offset. Any thread may call it.</summary>
    internal void ReadAt(long offset, Span<byte> target)
    {
        for (int read; !target.IsEmpty; target = target[read..], offset += read)
        {
            if ((read = RandomAccess.Read(handle, target, offset)) == 0)
                throw new DataException($"{Name} changed while it was being read.");
        }
    }

    /// <summary>
    /// Returns the same bytes without their compression, of which at most so many are wanted. It takes this one's place.
    /// </summary>
    internal TableSource Unpacked(long most, CancellationToken cancellation) =>
        !isGzip
            ? this
            : Convert(copy =>
            {
                Stream packed = Rewind();
                byte[] buffer = new byte[1 << 16];
                for (int read = packed.Read(buffer); read > 0 && copy.Position < most; read = packed.Read(buffer))
                {
                    cancellation.ThrowIfCancellationRequested();
                    copy.Write(buffer, 0, read);
                }
            });

    /// <summary>Returns other bytes under the same name, which take this one's place.</summary>
    internal TableSource Convert(Action<Stream> write)
    {
        FileStream copy = CreateTemporary();
        try
        {
            write(copy);
        }
        catch
        {
            copy.Dispose();
            throw;
        }
        finally
        {
            Dispose();
        }

        copy.Position = 0;
        return new(Name, copy);
    }

    internal DataException Error(long line, Message problem) => new($"{Name}, {PlaceOf(line)}: {problem}");

    public void Dispose() => file.Dispose();

    private static (long, DateTime) StampOf(SafeFileHandle file) =>
        (RandomAccess.GetLength(file), File.GetLastWriteTimeUtc(file));

    private static FileStream CreateTemporary()
    {
        // GetTempFileName makes a file that only its owner can read. Unix lets it go on without a name, so no exit leaves
        // it behind.
        string path = Path.GetTempFileName();
        var copy = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, 0, FileOptions.DeleteOnClose);
        if (!OperatingSystem.IsWindows())
            File.Delete(path);
        return copy;
    }

    private static TableSource Copy(string name, Stream pipe, CancellationToken cancellation)
    {
        FileStream copy = CreateTemporary();
        Task.Run(() => pipe.CopyTo(copy), cancellation).WaitAsync(cancellation).GetAwaiter().GetResult();
        pipe.Dispose();
        copy.Position = 0;
        return new(name, copy);
    }
}
