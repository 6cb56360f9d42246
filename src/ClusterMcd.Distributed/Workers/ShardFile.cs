using System.IO.Hashing;
using System.Text;
using ClusterMcd.Tables;
using ClusterMcd.Tables.Sources;

namespace ClusterMcd.Distributed.Workers;

/// <summary>One of a worker's files, as it was when it was opened.</summary>
internal sealed class ShardFile : IDisposable
{
    private readonly TableSource source;
    private readonly WorkerSettings settings;

    public ShardFile(string path, WorkerSettings settings, CancellationToken cancellation)
    {
        this.settings = settings;
        source = TableSource.Open(path, cancellation);
        var content = new XxHash128();
        Stream stored = source.RewindStored();
        content.Append(new BufferedStream(stored, 1 << 20));
        Table = ITable.Open(source, settings.Format, cancellation);

        // Replicas lie in different folders, so a shard is known by its bytes and the last part of its name.
        string shard = $"{Convert.ToHexString(content.GetCurrentHash())} {Path.GetFileName(path)}";
        string place = source.IsCopy ? shard : $"{settings.Listen.EndPoint.Address} {Path.GetFullPath(path)}";
        Info = new(
            new(Table.Name, Convert.ToHexString(XxHash128.Hash(Encoding.UTF8.GetBytes(place))), shard),
            source.StoredLength,
            Array.ConvertAll(Table.Columns, ShardColumn.Of),
            Table.IsArray,
            Table.Missing.Added,
            [.. Table.Notes.Select(settings.Spell)]
        );
    }

    public ITable Table { get; }

    public ShardInfo Info { get; }

    /// <summary>The file that the name leads to now. What came through a pipe stays as it is.</summary>
    public ShardFile Reopen()
    {
        if (source.IsCopy)
            return this;
        Dispose();
        return new(source.Name, settings, default);
    }

    public void RequireUnchanged()
    {
        if (source.HasChanged())
            throw new DataException($"{source.Name} changed during the fit.");
    }

    public void Dispose() => Table.Dispose();
}
