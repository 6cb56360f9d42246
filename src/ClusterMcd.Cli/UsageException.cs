namespace ClusterMcd.Cli;

/// <summary>A mistake in the command line itself.</summary>
internal sealed class UsageException(string message) : Exception(message);
