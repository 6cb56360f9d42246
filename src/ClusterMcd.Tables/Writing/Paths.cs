namespace ClusterMcd.Tables.Writing;

/// <summary>Where a name leads.</summary>
internal static class Paths
{
    private const int MostLinks = 40;

    /// <summary>Follows links in every part of a path, so that two names for one file compare equal.</summary>
    public static string Resolve(string path) => Steps(path)[^1];

    /// <summary>The number of this process's open file that the name stands for, as /dev/stderr stands for 2.</summary>
    public static int? DescriptorOf(string path)
    {
        string[] folders = ["/dev/fd", $"/proc/{Environment.ProcessId}/fd"];
        string? own = Steps(path).Find(step => folders.Contains(Path.GetDirectoryName(step)));
        return int.TryParse(Path.GetFileName(own), out int descriptor) ? descriptor : null;
    }

    /// <summary>The path in its real folder, and then where each link leads.</summary>
    private static List<string> Steps(string path)
    {
        int links = 0;
        List<string> Follow(string name)
        {
            string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(name));
            if (Path.GetDirectoryName(full) is not { } folder)
                return [full];
            folder = Follow(folder)[^1];
            full = Path.Join(folder, Path.GetFileName(full));
            return new FileInfo(full).LinkTarget is { } link && links++ < MostLinks
                ? [full, .. Follow(Path.Combine(folder, link))]
                : [full];
        }

        return Follow(path);
    }
}
