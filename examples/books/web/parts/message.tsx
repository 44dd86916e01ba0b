import type { ReactNode } from 'react';
import { Icon, type IconName } from './icon.js';

interface MessageProps {
  icon: IconName;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

/** What stands in a view that has nothing to show. */
export function Message({ icon, title, children, action }: MessageProps): ReactNode {
  return (
    <div className="message" role={icon === 'alert' ? 'alert' : 'status'}>
      <Icon name={icon} />
      <h2>{title}</h2>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}
