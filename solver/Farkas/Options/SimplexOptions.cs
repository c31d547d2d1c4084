namespace Farkas.Options;

internal sealed record SimplexOptions;
