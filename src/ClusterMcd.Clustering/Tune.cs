namespace ClusterMcd.Clustering;

internal static class Tune
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, double> Cache = new();
    private static readonly bool On = Environment.GetEnvironmentVariable("TUNE") is not null;
    public static double Get(string name, double value) => !On ? value : Cache.TryGetValue(name, out double known) ? (double.IsNaN(known) ? value : known) : (Cache[name] = Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text, System.Globalization.CultureInfo.InvariantCulture) : double.NaN) is var read && double.IsNaN(read) ? value : read;
}
