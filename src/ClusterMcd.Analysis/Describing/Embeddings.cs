using System.Text.RegularExpressions;
using ClusterMcd.Analysis.Input;

namespace ClusterMcd.Analysis.Describing;

/// <summary>
/// Tells rows whose single numbers mean nothing to a reader, so that "low column256" would describe no cluster.
/// </summary>
internal static partial class Embeddings
{
    /// <summary>With fewer numbers, users know what each one is.</summary>
    private const int FewestNumbers = 17;

    /// <summary>Numbered columns under any other name may be hours, weeks or questions, up to this many.</summary>
    private const int MostOfASeries = 127;

    /// <summary>
    /// Whether the rows are many numbers that have only a position, or one name and a count, to tell them apart.
    /// </summary>
    public static bool Are(DataDescription data)
    {
        // The columns of sparse rows are terms or genes, which their numbers look up.
        if (data.IsSparse || data.Columns.Length < FewestNumbers)
            return false;

        // Answers on a scale are often called V1, V2 and so on.
        int answers = data.Choice.Table.Count(column => column.Variety is { AreWhole: true, HasFewLevels: true });
        if (answers > data.Columns.Length / 2 && data.Columns.Length <= MostOfASeries)
            return false;
        (string stem, int count) = data.Columns.CountBy(name => Counter().Replace(name, "#")).MaxBy(each => each.Value);
        bool isNearlyAll = stem.Contains('#') && 10 * count >= 9 * data.Columns.Length;
        return isNearlyAll && (count > MostOfASeries || BlandStem().IsMatch(stem));
    }

    [GeneratedRegex(@"\d+(?=\]?$)")]
    private static partial Regex Counter();

    [GeneratedRegex(
        @"\[#\]$|^(col(umn)?|dim(ension)?|emb(edding)?|feat(ure)?|vec(tor)?|[efvxz])?[ _.\-]?#$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex BlandStem();
}
