using System.Runtime.InteropServices;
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

    public static TextFeature Find(ITable table, string column, CancellationToken cancellation)
    {
        (Dictionary<string, (int Texts, int Last)> seen, int texts) =
            Count(table, Column.Find(table.Names, column), cancellation);
        HashSet<string> fillers = [.. EnglishFillers.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries)];
        KeyValuePair<string, (int Texts, int Last)>[] terms =
        [
            .. seen.Where(term =>
                    !fillers.Contains(term.Key)
                    && (texts < TellingTexts || (term.Value.Texts > 1 && term.Value.Texts <= 0.8 * texts))
                )
                .OrderByDescending(term => term.Value.Texts)
                .ThenBy(term => term.Key, StringComparer.Ordinal)
                .Take(MostTerms),
        ];

        // In Chinese, Japanese or Thai, a whole sentence would pass for a word.
        bool lacksSpaces = terms.All(term => term.Value.Texts == 1)
            && terms.Any(term =>
                term.Key.Any(letter => letter is (>= '\u0E00' and <= '\u0EFF') or (>= '\u3040' and <= '\u9FFF'))
            );
        if (terms.Length == 0 || lacksSpaces)
        {
            throw new DataException(
                $"The column {Text.Quote(column)} of {table.Name} has no words that some of its texts share and others lack. "
                    + $"{Setting.Text} needs words with spaces between them."
            );
        }

        return new(
            column,
            Array.ConvertAll(terms, term => term.Key),
            Array.ConvertAll(terms, term => Math.Log(1 + (double)texts / term.Value.Texts))
        );
    }

    /// <summary>Counts for each term the number of texts that have it.</summary>
    private static (Dictionary<string, (int Texts, int Last)>, int Texts) Count(
        ITable table,
        int column,
        CancellationToken cancellation
    )
    {
        Dictionary<string, (int Texts, int Last)> seen = [];
        var lookup = seen.GetAlternateLookup<ReadOnlySpan<char>>();
        int texts = 0;
        Action<ReadOnlySpan<char>> count = word =>
        {
            ref (int Texts, int Last) term = ref CollectionsMarshal.GetValueRefOrAddDefault(lookup, word, out _);
            term = (term.Texts + (term.Last == texts ? 0 : 1), texts);
        };
        using IRowCursor rows = table.ReadRows();
        while (rows.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows.TextAt(column) is not { } text || table.Missing.Contains(text))
                continue;
            texts++;
            Words.Split(text, count);
        }

        return (seen, texts);
    }
}
