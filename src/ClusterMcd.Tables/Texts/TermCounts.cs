using System.Runtime.InteropServices;

namespace ClusterMcd.Tables.Texts;

/// <summary>How many texts a column has, and how many of them have each term.</summary>
/// <param name="Texts">Their number.</param>
/// <param name="TextsByTerm">By <see cref="TermRule.Unicode"/>.</param>
/// <param name="RulesDiffer">Whether <see cref="TermRule.Words"/> would split some text in another way.</param>
public sealed record TermCounts(long Texts, IReadOnlyDictionary<string, long> TextsByTerm, bool RulesDiffer)
{
    /// <summary>Counts the terms of a table's column by reading it.</summary>
    public static TermCounts Of(ITable table, string column, CancellationToken cancellation)
    {
        // Each term remembers the last text that had it, so that no text counts twice.
        Dictionary<string, (long Texts, long Last)> seen = [];
        var lookup = seen.GetAlternateLookup<ReadOnlySpan<char>>();
        long texts = 0;
        bool rulesDiffer = false;
        Action<ReadOnlySpan<char>> count = word =>
        {
            ref (long Texts, long Last) term = ref CollectionsMarshal.GetValueRefOrAddDefault(lookup, word, out _);
            term = (term.Texts + (term.Last == texts ? 0 : 1), texts);
        };

        int index = Column.Find(table.Names, column);
        using IRowCursor rows = table.ReadRows();
        while (rows.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (rows.TextAt(index) is not { } text || table.Missing.Contains(text))
                continue;
            texts++;
            bool mayDiffer = UnicodeTerms.Split(text, count);
            rulesDiffer = rulesDiffer || (mayDiffer && IsSplitDifferently(text));
        }

        return new(texts, seen.ToDictionary(term => term.Key, term => term.Value.Texts), rulesDiffer);
    }

    /// <summary>The counts of several parts of one table together.</summary>
    public static TermCounts Sum(IReadOnlyList<TermCounts> parts) =>
        new(
            parts.Sum(part => part.Texts),
            parts
                .SelectMany(part => part.TextsByTerm)
                .AggregateBy(term => term.Key, 0L, (sum, term) => sum + term.Value)
                .ToDictionary(),
            parts.Any(part => part.RulesDiffer)
        );

    private static bool IsSplitDifferently(string text)
    {
        List<string> words = [];
        List<string> terms = [];
        Words.Split(text, word => words.Add(word.ToString()));
        UnicodeTerms.Split(text, term => terms.Add(term.ToString()));
        return !words.SequenceEqual(terms);
    }
}
