using System.Collections.Concurrent;
using System.IO.Compression;

namespace ClusterMcd.Tables.Writing;

/// <summary>Files are written under a temporary name and then renamed, so none is ever left half-written.</summary>
public static class OutputFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    /// <summary>Fails before any work is done if an output would overwrite an input or another output, or cannot be written.</summary>
    public static void Check(IEnumerable<string?> outputs, IEnumerable<string?> inputs)
    {
        var comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var read = inputs.Where(path => path is not (null or "-" or "")).Select(path => Resolve(path!)).ToHashSet(comparer);
        var written = new HashSet<string>(comparer);
        foreach (string path in outputs.OfType<string>().Where(path => !IsStream(path)))
        {
            if (path.Length == 0)
                throw new DataException("An output's path is empty.");
            string target = Resolve(path);
            if (read.Contains(target))
                throw new DataException(
                    $"{path} is also an input, and will not be overwritten. Choose another name for the output."
                );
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
    public static void Write(string path, Action<Stream> write) => Guard(path, () =>
        {
            if (IsStream(path))
            {
                using Stream device = path is "-" or "/dev/stdout"
                    ? Console.OpenStandardOutput()
                    : File.Open(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
                return;
            }

            string target = Resolve(path);
            string temporary = TemporaryName(target);
            Unfinished[temporary] = true;
            try
            {
                using (FileStream file = File.Create(temporary))
                {
                    if (!OperatingSystem.IsWindows() && File.Exists(target))
                        File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
                    using Stream stream = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                        ? new GZipStream(file, CompressionLevel.Fastest)
                        : file;
                    write(stream);
                }

                File.Move(temporary, target, overwrite: true);
            }
            finally
            {
                File.Delete(temporary);
                Unfinished.TryRemove(temporary, out _);
            }
        });

    /// <summary>For a process that is about to be ended by a signal.</summary>
    public static void DiscardUnfinished()
    {
        foreach (string temporary in Unfinished.Keys)
            File.Delete(temporary);
    }

    // Renaming onto a device would replace it.
    private static bool IsStream(string path) =>
        path == "-"
        || (
            path.StartsWith("/dev/", StringComparison.Ordinal)
            && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)
            && File.Exists(path)
        );

    private static string TemporaryName(string target) =>
        Path.Join(Path.GetDirectoryName(target), $".clustermcd-{Guid.NewGuid():N}.tmp");

    /// <summary>Follows links in every part of a path, so that two names for one file compare equal.</summary>
    private static string Resolve(string path, int depth = 0)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } folder || depth > 40)
            return full;
        folder = Resolve(folder, depth);
        full = Path.Join(folder, Path.GetFileName(full));
        return new FileInfo(full).LinkTarget is { } link ? Resolve(Path.Combine(folder, link), depth + 1) : full;
    }

    private static void Guard(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new DataException(
                $"Cannot write {path}: {(error is UnauthorizedAccessException or FileNotFoundException ? "access is denied." : error.Message)}",
                error
            );
        }
    }
}
