using StackExchange.Redis;

namespace ClusterMcd.Distributed.Groups;

/// <summary>A connection string. It may hold a password, so no part of it is ever shown, nor any message of Redis's client.</summary>
public sealed class RedisServer
{
    private RedisServer(ConfigurationOptions options) => Options = options;

    internal ConfigurationOptions Options { get; }

    /// <summary>Takes HOST:PORT with options after commas, or a redis:// or rediss:// URL. Returns null for anything else.</summary>
    public static RedisServer? Parse(string text)
    {
        try
        {
            ConfigurationOptions options = text.Split(',')[0].Contains("://") ? FromUrl(new(text)) : ConfigurationOptions.Parse(text);
            return options.EndPoints.Count > 0 ? new(options) : null;
        }
        catch (Exception error) when (error is ArgumentException or FormatException or OverflowException)
        {
            return null;
        }
    }

    private static ConfigurationOptions FromUrl(Uri url)
    {
        if (url.Scheme is not ("redis" or "rediss"))
            throw new FormatException();
        string[] login = Array.ConvertAll(url.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        return new()
        {
            EndPoints = { { url.IdnHost, url.Port < 0 ? 6379 : url.Port } },
            Ssl = url.Scheme == "rediss",
            User = login is [not "" and var user, _] ? user : null,
            Password = login[^1] == "" ? null : login[^1],
            DefaultDatabase = url.AbsolutePath.Length > 1 ? int.Parse(url.AbsolutePath[1..], provider: null) : null,
        };
    }
}
