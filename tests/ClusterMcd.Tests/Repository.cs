using System.Globalization;

namespace ClusterMcd.Tests;

internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    /// <summary>Debug or Release, as the tests themselves were built.</summary>
    public static string Configuration { get; } = new DirectoryInfo(AppContext.BaseDirectory).Parent!.Name;

    public static string Iris => Dataset("iris");

    public static string Dataset(string name) => Path.Join(Root, "datasets", name + ".csv");

    public static string Fixture(string name) => Path.Join(Root, "tests", "fixtures", name);

    public static string Built(string project, string assembly) =>
        Path.Join(Root, project, "bin", Configuration, "net10.0", assembly + ".dll");

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Join(folder, "ClusterMcd.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder)!);
}
