using ClusterMcd.Tables;
using ClusterMcd.Tables.Texts;

namespace ClusterMcd.Distributed.Messages;

/// <summary>A <see cref="Column"/> as it travels.</summary>
[GenerateSerializer, Immutable]
internal sealed record ShardColumn(
    string Name,
    int Kind,
    bool HoldsNumbers,
    int Length,
    bool MayBeKey,
    (int, int, int, bool, bool, int) Variety
)
{
    public static ShardColumn Of(Column column)
    {
        (int values, int missing, int distinct, bool isSorted, bool areWhole, int words) = column.Variety;
        return new(
            column.Name,
            (int)column.Kind,
            column.HoldsNumbers,
            column.Length,
            column.MayBeKey,
            (values, missing, distinct, isSorted, areWhole, words)
        );
    }

    public Column Unpack()
    {
        (int values, int missing, int distinct, bool isSorted, bool areWhole, int words) = Variety;
        return new(Name, (ColumnKind)Kind, HoldsNumbers)
        {
            Length = Length,
            MayBeKey = MayBeKey,
            Variety = new(values, missing, distinct, isSorted, areWhole, words),
        };
    }
}

/// <summary>For each column that was asked about, its levels.</summary>
[GenerateSerializer]
internal sealed record ShardLevels(string[][] Levels);

/// <summary>A shard's <see cref="TermCounts"/> as they travel.</summary>
[GenerateSerializer]
internal sealed record ShardTerms(long Texts, string[] Terms, long[] Counts)
{
    public static ShardTerms Of(TermCounts counts) =>
        new(counts.Texts, [.. counts.TextsByTerm.Keys], [.. counts.TextsByTerm.Values]);

    public TermCounts Unpack() => new(Texts, Terms.Zip(Counts).ToDictionary());
}
