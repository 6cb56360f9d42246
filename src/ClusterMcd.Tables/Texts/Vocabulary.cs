using ClusterMcd.Tables.Features;
using ClusterMcd.Tables.Requests;

namespace ClusterMcd.Tables.Texts;

/// <summary>Chooses the terms of a column of texts, and their weights.</summary>
internal static class Vocabulary
{
    private const int MostTerms = 30_000;

    /// <summary>From this many texts on, a term that is in one of them or in most is known to say nothing.</summary>
    private const int TellingTexts = 100;

    /// <summary>In other languages, the weights alone hold such words down.</summary>
    private const string EnglishFillers = """
        about after again all also am an and another any are as at be because been before being between both but by can cannot could
        did didn do does doesn doing don during each either etc for from had has have having he her here hers him his how if in into is
        isn it its itself just ll may me might more most must my neither no nor not of off on once one only onto or other others our
        out over re same shall she should so some someone something such than that the their them then there these they this those
        through to too under until up upon us ve very was wasn we were what when where whether which while who whom whose why will
        with within without would you your
        """;

    /// <summary>Chooses the terms that tell texts apart, the most frequent first.</summary>
    /// <param name="source">The table's name, for an error.</param>
    /// <param name="column">The column's name.</param>
    /// <param name="counts">The counts of its terms.</param>
    public static TextFeature Choose(string source, string column, TermCounts counts)
    {
        long texts = counts.Texts;
        HashSet<string> fillers = [.. EnglishFillers.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
        KeyValuePair<string, long>[] terms =
        [
            .. counts
                .TextsByTerm.Where(term => !fillers.Contains(term.Key))
                .Where(term => texts < TellingTexts || (term.Value > 1 && term.Value <= 0.8 * texts))
                .OrderByDescending(term => term.Value)
                .ThenBy(term => term.Key, StringComparer.Ordinal)
                .Take(MostTerms),
        ];

        // In Chinese, Japanese or Thai, a whole sentence would pass for a word.
        bool lacksSpaces = terms.All(term => term.Value == 1)
            && terms.Any(term =>
                term.Key.Any(letter => letter is (>= '\u0E00' and <= '\u0EFF') or (>= '\u3040' and <= '\u9FFF'))
            );
        if (terms.Length == 0 || lacksSpaces)
        {
            throw new DataException(
                $"The column {Text.Quote(column)} of {source} has no words that some of its texts share and others lack. "
                    + $"{Setting.Text} needs words with spaces between them."
            );
        }

        return new(
            column,
            Array.ConvertAll(terms, term => term.Key),
            Array.ConvertAll(terms, term => Math.Log(1 + (double)texts / term.Value))
        );
    }
}
