using System.Text;
using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Texts;

namespace ClusterMcd.Tables;

/// <summary>How a column's first values repeat, which tells a class, a category and a name apart.</summary>
/// <param name="Values">How many were looked at, without the missing ones.</param>
/// <param name="Missing">How many missing ones were among them.</param>
/// <param name="Distinct">How many differ.</param>
/// <param name="IsSorted">Whether equal ones stand together.</param>
/// <param name="AreWhole">Whether all are whole numbers.</param>
/// <param name="Words">How many words they have in all.</param>
public readonly record struct Variety(int Values, int Missing, int Distinct, bool IsSorted, bool AreWhole, int Words)
{
    private const int FewLevels = 30;

    /// <summary>A survey offers fewer phrases than this to choose from.</summary>
    private const int ManyPhrases = 10;

    public bool HasFewLevels => Distinct is >= 2 and <= FewLevels && 2 * Distinct <= Values;

    public bool NamesRows => Distinct > 0.9 * Values && 10 * Missing <= Values;

    public bool IsProse => Words >= 4 * Values && (2 * Distinct > Values || Distinct > ManyPhrases);

    internal static Variety Of(List<string> values, int missing, bool areWhole)
    {
        int distinct = values.Distinct(CategoryFeature.Comparer).Count();
        int runs = values.Where((value, i) => i == 0 || !CategoryFeature.Comparer.Equals(value, values[i - 1])).Count();
        return new(values.Count, missing, distinct, runs == distinct, areWhole, values.Sum(WordsIn));
    }

    /// <summary>Counts the words of a cell. In a script without spaces, about two letters make one.</summary>
    private static int WordsIn(string value) =>
        1 + value.Count(' ') + (Ascii.IsValid(value) ? 0 : value.EnumerateRunes().Count(UnicodeTerms.IsUnspaced) / 2);
}
