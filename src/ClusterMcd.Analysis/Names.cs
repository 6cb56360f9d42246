using ClusterMcd.Clustering;
using ClusterMcd.Optimization;

namespace ClusterMcd.Analysis;

/// <summary>The words that flags, JSON and model files use for choices.</summary>
public static class Names
{
    public static string Of<T>(T choice)
        where T : struct, Enum => choice.ToString().ToLowerInvariant();

    public static string Of(DescentStatus status) =>
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString());

    public static string[] All<T>()
        where T : struct, Enum => Array.ConvertAll(Enum.GetValues<T>(), Of);

    public static T? Parse<T>(string? word)
        where T : struct, Enum =>
        word is [>= 'A', ..] && !word.Contains(',') && Enum.TryParse(word, ignoreCase: true, out T choice) ? choice : null;

    public static string Explain(DescentStatus status) =>
        status switch
        {
            DescentStatus.Stationary => "stationary (checked on all rows)",
            DescentStatus.Unverified => "unverified (no step found, but too many rows are tied to check them all)",
            DescentStatus.Tolerance => "stopped at the tolerance (not checked)",
            DescentStatus.Canceled => "not finished (canceled)",
            _ => $"not finished ({Of(status).Replace('-', ' ')})",
        };

    public static string Explain(Structure structure) =>
        structure switch
        {
            Structure.Clear => "The structure is clear: there are gaps between these clusters, and none inside them.",
            Structure.Weak =>
                "The structure is weak: these clusters fit better than one cloud does, but they are not groups with gaps "
                    + "between them and none inside.",
            _ => "There is no structure: data without clusters splits just as well. These clusters only divide one cloud.",
        };
}
