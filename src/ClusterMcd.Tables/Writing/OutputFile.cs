using System.Collections.Concurrent;
using System.IO.Compression;

namespace ClusterMcd.Tables.Writing;

/// <summary>Files are written under a temporary name and then renamed, so none is ever left half-written.</summary>
public static class OutputFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    /// <summary>Any name of standard output becomes -.</summary>
    public static string Canonical(string path) => path is not ("" or "-") && Paths.DescriptorOf(path) == 1 ? "-" : path;

    /// <summary>
    /// Fails before any work is done if an output would overwrite an input or another output, or cannot be written.
    /// </summary>
    public static void Check(IEnumerable<string?> outputs, IEnumerable<string?> inputs)
    {
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var read = inputs
            .Where(path => path is not (null or ""))
            .Select(path => Paths.Resolve(path == "-" ? "/dev/stdin" : path!))
            .ToHashSet(comparer);
        var written = new HashSet<string>(comparer);
        foreach (string path in outputs.OfType<string>())
        {
            if (path.Length == 0)
                throw new DataException("An output's path is empty.");
            string target = Paths.Resolve(path == "-" ? "/dev/stdout" : path);
            if (read.Contains(target) && (!IsStream(path) || UnixFile.At(target) is { IsRegular: true }))
                throw new DataException(
                    $"{(path == "-" ? target : path)} is also an input, and will not be overwritten. "
                        + "Choose another name for the output."
                );
            if (IsStream(path))
                continue;
            if (!written.Add(target))
                throw new DataException($"{path} is given for two outputs. Give each its own name.");
            if (Directory.Exists(target))
                throw new DataException($"Cannot write {path}: it is a folder.");
            if (!Directory.Exists(Path.GetDirectoryName(target)))
                throw new DataException($"Cannot write {path}: its folder does not exist.");
            Guard(path, () =>
            {
                File.Create(TemporaryName(target), 1, FileOptions.DeleteOnClose).Dispose();
                if (File.Exists(target))
                    File.Open(target, FileMode.Open, FileAccess.ReadWrite).Dispose();
            });
        }
    }

    /// <summary>The path - is standard output. A name that ends in .gz is compressed.</summary>
    public static void Write(string path, Action<Stream> write) =>
        Guard(path, () =>
        {
            void WritePacked(Stream stream)
            {
                using GZipStream? packed = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new(stream, CompressionLevel.Fastest, leaveOpen: true)
                    : null;
                write(packed ?? stream);
            }

            if (IsStream(path))
            {
                using Stream stream = OpenStream(path);
                WritePacked(stream);
            }
            else
            {
                Replace(Paths.Resolve(path), WritePacked);
            }
        });

    /// <summary>For a process that is about to be ended by a signal.</summary>
    public static void DiscardUnfinished()
    {
        foreach (string temporary in Unfinished.Keys)
            File.Delete(temporary);
    }

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = TemporaryName(target);
        Unfinished[temporary] = true;
        try
        {
            using (FileStream file = File.Create(temporary))
            {
                UnixFile.At(target)?.PassOwnerTo(file.SafeFileHandle);
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                write(file);

                // Otherwise a crash could keep the new name, and lose both the old bytes and the new.
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
            Unfinished.TryRemove(temporary, out _);
        }
    }

    /// <summary>Renaming onto a pipe, a device or an open file would replace it.</summary>
    private static bool IsStream(string path)
    {
        if (path == "-")
            return true;
        if (!File.Exists(path))
            return false;
        return Paths.DescriptorOf(path) is not null
            || (UnixFile.At(path) is { } file ? !file.IsRegular : Paths.Resolve(path).StartsWith("/dev/", StringComparison.Ordinal));
    }

    private static Stream OpenStream(string path) =>
        (path == "-" ? 1 : Paths.DescriptorOf(path)) switch
        {
            1 => Console.OpenStandardOutput(),
            2 => Console.OpenStandardError(),
            null => File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite),
            _ => File.Open(path, FileMode.Append, FileAccess.Write, FileShare.ReadWrite),
        };

    private static string TemporaryName(string target) =>
        Path.Join(Path.GetDirectoryName(target), $".clustermcd-{Guid.NewGuid():N}.tmp");

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new DataException(
                $"Cannot write {path}: "
                    + $"{(error is UnauthorizedAccessException or FileNotFoundException ? "access is denied." : error.Message)}",
                error
            );
        }
    }
}
