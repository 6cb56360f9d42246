using System.Runtime.InteropServices;

namespace ClusterMcd.Tables.Texts;

/// <summary>How many texts a column has, and how many of them have each term.</summary>
public sealed record TermCounts(long Texts, IReadOnlyDictionary<string, long> TextsByTerm)
{
    /// <summary>Counts the terms of a table's column by reading it.</summary>
    public static TermCounts Of(ITable table, string column, CancellationToken cancellation)
    {
        // Each term remembers the last text that had it, so that no text counts twice.
        Dictionary<string, (long Texts, long Last)> seen = [];
        var lookup = seen.GetAlternateLookup<ReadOnlySpan<char>>();
        long texts = 0;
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
            Words.Split(text, count);
        }

        return new(texts, seen.ToDictionary(term => term.Key, term => term.Value.Texts));
    }

    /// <summary>The counts of several parts of one table together.</summary>
    public static TermCounts Sum(IReadOnlyList<TermCounts> parts) =>
        new(
            parts.Sum(part => part.Texts),
            parts
                .SelectMany(part => part.TextsByTerm)
                .AggregateBy(term => term.Key, 0L, (sum, term) => sum + term.Value)
                .ToDictionary()
        );
}
