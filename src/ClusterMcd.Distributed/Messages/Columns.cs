using ClusterMcd.Tables;

namespace ClusterMcd.Distributed.Messages;

/// <summary>A <see cref="Column"/> as it travels.</summary>
[GenerateSerializer, Immutable]
internal sealed record ShardColumn(string Name, int Kind, bool HoldsNumbers, int Length, bool MayBeKey)
{
    public static ShardColumn Of(Column column) => new(column.Name, (int)column.Kind, column.HoldsNumbers, column.Length, column.MayBeKey);

    public Column Unpack() => new(Name, (ColumnKind)Kind, HoldsNumbers) { Length = Length, MayBeKey = MayBeKey };
}

/// <summary>A <see cref="Feature"/> as it travels.</summary>
[GenerateSerializer, Immutable]
internal sealed record ShardFeature(string Column, int? Length)
{
    public static ShardFeature Of(Feature feature) => new(feature.Column, (feature as VectorFeature)?.Length);

    public Feature Unpack() => Length is { } length ? new VectorFeature(Column, length) : new NumberFeature(Column);
}
